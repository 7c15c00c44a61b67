import re
from urllib.parse import unquote, urlsplit

import pytest
from PySide6.QtCore import Qt, QUrl

from marigrid.engine.components.kinds import kinds
from marigrid.engine.model.project import SECTIONS
from marigrid.widgets.manual.pages import DOCS, README, pages, read_page


def top_line(manual):
    browser = manual.browser
    cursor = browser.cursorForPosition(browser.viewport().rect().adjusted(30, 8, 0, 0).topLeft())
    return cursor.block().text()


@pytest.mark.parametrize(("selected", "heading"), [("pv", "pv"), ("generator", "genset"), ("time", "time")])
def test_f1_goes_to_the_selection(qtbot, window, opened, selected, heading):
    opened("training-ship").session.select([selected])
    qtbot.keyClick(window, Qt.Key.Key_F1)
    manual = window.help.manual
    qtbot.waitUntil(lambda: top_line(manual) == heading)
    assert manual.isVisible() and manual.contents.currentItem().text(0) == heading


def test_search_links_and_the_way_back(window):
    window.help.contents.trigger()
    manual = window.help.manual
    manual.search.setText("FLETCHER checksums")
    page = manual.contents.topLevelItem(0)
    manual.contents.setCurrentItem(page.child(0))
    assert (page.text(0), manual.browser.textCursor().selectedText()) == ("Project files", "Fletcher")
    manual.browser.anchorClicked.emit(QUrl("components.md#battery"))
    assert manual.browser.toPlainText().startswith("Field reference")
    manual.browser.backward()
    assert manual.browser.toPlainText().startswith("Project files")


def test_every_kind_and_section_has_its_heading():
    anchors = [heading.anchor for heading in read_page(DOCS / "components.md").headings]
    assert [name for name in (*kinds(), *SECTIONS) if name not in anchors] == []


def test_every_link_and_picture_is_in_the_manual():
    known = {page.path: page for page in (*pages(), read_page(README))}
    broken = []
    for page in known.values():
        for link in map(urlsplit, re.findall(r'<(?:a href|img src)="([^"]*)"', page.html)):
            target = (page.path.parent / unquote(link.path)).resolve() if link.path else page.path
            anchors = [heading.anchor for heading in known[target].headings] if target in known else []
            if not link.scheme and (not target.exists() or unquote(link.fragment) not in ("", *anchors)):
                broken.append((page.path.name, link.geturl()))
    assert broken == []
