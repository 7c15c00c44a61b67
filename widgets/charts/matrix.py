"""A heat map with its colour scale, rings and contours."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from ...engine.core.arrays import Floats, floats
from ...engine.core.charts import Axis, Matrix
from ...engine.core.time_axis import DAY_S
from .axes import Frame, Scale, fitted, frame_box, paint_frame, paint_side, side_width
from .legend import Key, paint_legend
from .marks import Canvas, paint_lines, paint_marks, placed
from .pens import pen, polygon
from .picking import Pick, Probe, nothing, reading
from .style import Style, ramp_rgba

_BAR_PX = 10
_PAPER_PIXELS = (1500, 480)


def paint_matrix(painter: QPainter, box: QRectF, matrix: Matrix, style: Style) -> Probe:
    xs, ys = floats(matrix.xs), floats(matrix.ys)
    values = floats(matrix.values).reshape(len(ys), len(xs))
    if not values.size:
        return nothing
    overlay = None if matrix.overlay is None else np.nan_to_num(floats(matrix.overlay)).reshape(values.shape)
    lines = placed(matrix.lines)
    keys = [] if overlay is None else [Key(matrix.overlay_axis.label, "ring", "ink")]
    box = paint_legend(painter, box, keys + [Key(own.line.label, own.line.style, own.colour) for own in lines], style)
    x_edges, y_edges = _edges(xs, matrix.x), _edges(ys, matrix.y)
    shade = fitted(matrix.z, [values.ravel()], margin=False)
    labels = side_width(shade, box.adjusted(0, 0, 0, -3 * style.line), style) + 4
    across, up = fitted(matrix.x, [x_edges], margin=False), fitted(matrix.y, [y_edges], margin=False)
    if matrix.contours:
        across, up = across._replace(cells=_rounded(xs)), up._replace(cells=_rounded(ys))
    frame = Frame(frame_box(box, across, up, style, labels + 2 * _BAR_PX), across, up)
    paint_frame(painter, box, frame, style, grid=False)
    bar = QRectF(frame.box.right() + _BAR_PX, frame.box.top(), _BAR_PX, frame.box.height())
    _paint_image(painter, bar, ramp_rgba(np.linspace(1, 0, 128)[:, None], matrix.diverging), style)
    paint_side(painter, Frame(bar, shade, shade), labels, style, right=True)

    painter.save()
    painter.setClipRect(frame.box)
    lefts, bottoms, shares = frame.x(x_edges), frame.y(y_edges), shade.share(values)
    _paint_cells(painter, lefts, bottoms, ramp_rgba(shares, matrix.diverging), style)
    if matrix.contours:
        _paint_contours(painter, frame, frame.x(xs), frame.y(ys), values, shade, style)
    if overlay is not None and overlay.max() > 0:
        largest = 0.48 * min(np.median(np.abs(np.diff(lefts))), np.median(np.abs(np.diff(bottoms))))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for row, column in np.argwhere(overlay > 0).tolist():
            radius = max(float(largest * np.sqrt(overlay[row, column] / overlay.max())), 0.5)
            painter.setPen(pen(_contrasting(shares[row, column]), 1.1))
            painter.drawEllipse(QPointF(float(frame.x(xs[column])), float(frame.y(ys[row]))), radius, radius)
    paint_lines(painter, lines, [Canvas(frame)] * 2, style)
    painter.restore()
    paint_marks(painter, [(mark, Canvas(frame)) for mark in matrix.marks], style)

    def probe(point: QPointF) -> Pick | None:
        if not frame.box.contains(point):
            return None
        column, row = int(np.abs(frame.x(xs) - point.x()).argmin()), int(np.abs(frame.y(ys) - point.y()).argmin())
        text = [reading(matrix.x, xs[column]), reading(matrix.y, ys[row])]
        if matrix.x.clock is not None and matrix.y.time_of_day:
            text = [f"{str(matrix.x.cell(xs[column]))[:10]}, {matrix.y.cell(y_edges[row])}"]
        text.append(reading(matrix.z, values[row, column]))
        if overlay is not None:
            text.append(reading(matrix.overlay_axis, overlay[row, column]))
        return Pick(row, column, text)

    return probe


def _rounded(centres: Floats) -> list[float]:
    return [float(f"{centre:.6g}") for centre in centres]


def _edges(centres: Floats, axis: Axis) -> Floats:
    if axis.log and centres.min() > 0:
        return np.exp(_edges(np.log(centres), Axis()))
    if len(centres) == 1:
        width = 1 if axis.clock is None else DAY_S
        return (
            centres + np.array([-0.5, 0.5]) * width if None in axis.limits else np.array(axis.limits, dtype=np.float64)
        )
    middles = (centres[1:] + centres[:-1]) / 2
    return np.r_[2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]]


def _contrasting(share: float) -> QColor:
    return QColor("#10141a" if share > 0.6 else "#ffffff")


def _paint_cells(painter: QPainter, lefts: Floats, bottoms: Floats, colours: np.ndarray, style: Style) -> None:
    """`lefts` and `bottoms` are the edges of the columns and the rows. Equal cells are painted as one image."""

    def is_even(edges: Floats) -> bool:
        return bool(np.ptp(np.diff(edges)) <= 0.1 * np.abs(np.diff(edges)).min())

    if is_even(lefts) and is_even(bottoms) and lefts[0] < lefts[-1] and bottoms[0] > bottoms[-1]:
        whole = QRectF(QPointF(lefts[0], bottoms[-1]), QPointF(lefts[-1], bottoms[0]))
        _paint_image(painter, whole, colours[::-1], style)
        return
    # Smoothed edges would leave a seam between cells.
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for row, column in np.argwhere(colours[..., 3]).tolist():
        cell = QRectF(QPointF(lefts[column], bottoms[row + 1]), QPointF(lefts[column + 1], bottoms[row])).normalized()
        painter.fillRect(cell.adjusted(0, 0, 0.4, 0.4), QColor(*colours[row, column].tolist()))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _paint_image(painter: QPainter, box: QRectF, colours: np.ndarray, style: Style) -> None:
    pixels, (rows, columns, _) = np.ascontiguousarray(colours), colours.shape
    image = QImage(pixels.data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888).copy()
    if not style.on_screen and columns > 1:
        # Viewers of PDF and SVG blur an image as they enlarge it.
        image = image.scaled(columns * max(_PAPER_PIXELS[0] // columns, 1), rows * max(_PAPER_PIXELS[1] // rows, 1))
    elif columns > (width := round(box.width() * painter.device().devicePixelRatioF())) > 0:
        image = image.scaled(width, rows, mode=Qt.TransformationMode.SmoothTransformation)
    painter.drawImage(box, image)


def _paint_contours(
    painter: QPainter, frame: Frame, x: Floats, y: Floats, values: Floats, shade: Scale, style: Style
) -> None:
    from contourpy import LineType, contour_generator

    if min(values.shape) < 2 or not (np.isfinite(x).all() and np.isfinite(y).all()):
        return
    generator = contour_generator(x, y, np.ma.masked_invalid(values), line_type=LineType.Separate)
    tags: list[tuple[QRectF, str]] = []
    for level, label in shade.ticks(8):
        curves = [np.asarray(curve) for curve in generator.lines(level)]
        painter.setPen(pen(_contrasting(float(shade.share(level))), 0.9))
        for curve in curves:
            painter.drawPolyline(polygon(*curve.T))
        longest, (width, height) = max(curves, key=len, default=np.empty((0, 2))), style.text_size(label)
        middles = (longest[1:] + longest[:-1]) / 2
        for across, up in middles[len(middles) // 2 :].tolist():
            place = QRectF(across - width / 2, up - height / 2, width, height)
            if frame.box.contains(place) and not any(place.intersects(other) for other, _ in tags):
                tags.append((place, label))
                break
    for place, label in tags:
        style.tag(painter, place, label)
