"""The workspace's actions, in the menus, the tool bar and the tree's context menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton

from ...engine.components.kinds import kinds
from ...engine.run.solar_hydrogen import plant_ids
from ...widgets.block_icons import kind_icon
from ...widgets.chrome import ToolBar
from ...widgets.icons import set_icon
from ...widgets.plain import menu_text, plain_label, tooltip
from ...widgets.project_tree import SCENARIO
from ...widgets.properties.controls import ComboBox
from ..jobs.runner import Runner
from .actions import Menus, action
from .edits import Edits
from .panels import Panels
from .session import Session
from .studies import Studies

_Key = QKeySequence.StandardKey
_BASE = ""
"""The base design in the list of scenarios, none of which has a blank name."""


class Commands(QObject):
    message = Signal(str)
    import_requested = Signal()
    paste_requested = Signal()
    """Of a spreadsheet's cells."""
    report_requested = Signal()
    comparison_requested = Signal()
    seconds_requested = Signal()
    run_requested = Signal()
    """The user, and not an edit, asks for a run of the selected scenario."""

    def __init__(
        self, panels: Panels, session: Session, edits: Edits, runner: Runner, studies: Studies, menus: Menus
    ) -> None:
        super().__init__(panels)
        self._panels, self._session, self._edits = panels, session, edits
        self._runner, self._studies, self._menus = runner, studies, menus
        self._actions: list[QAction] = []
        self._active = True
        self._add_file_commands()
        self._add_edit_commands()
        self._add_view_commands()
        self._add_scenario_commands()
        self._add_run_commands()
        self._add_tool_bar()
        panels.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        panels.tree.customContextMenuRequested.connect(self._show_context_menu)
        for signal in (
            self._session.changed,
            self._session.selection_changed,
            self._session.drag_ended,
            self._runner.busy_changed,
            self._studies.runner.changed,
            panels.tabs.currentChanged,
            panels.tree.itemSelectionChanged,
        ):
            signal.connect(self.show_state)

    def set_active(self, active: bool) -> None:
        self._active = active
        for command in self._actions:
            command.setEnabled(active)
        self.show_state()

    def _action(self, text: str, slot: Callable[[], object], *keys: _Key | str, icon: str = "") -> QAction:
        """A tool button takes no focus, so what is half typed is entered first."""

        def commit_then_act() -> None:
            self._panels.commit_typing()
            slot()

        self._actions.append(action(self._panels, text, commit_then_act, *keys, icon=icon))
        return self._actions[-1]

    def _add_file_commands(self) -> None:
        self.import_data = self._action(self.tr("&Import data…"), self.import_requested.emit, "Ctrl+I", icon="import")
        self.report = self._action(self.tr("Re&port…"), self.report_requested.emit, "Ctrl+P", icon="report")
        self._menus.file.insertActions(self._menus.file_end, [self.import_data, self.report])

    def _add_edit_commands(self) -> None:
        edits, diagram, menu = self._edits, self._panels.diagram, self._menus.edit
        self.undo = self._action(self.tr("Undo"), self._session.undo, _Key.Undo, icon="undo")
        self.redo = self._action(self.tr("Redo"), self._session.redo, _Key.Redo, "Ctrl+Shift+Z", "Ctrl+Y", icon="redo")
        self.cut = self._action(self.tr("Cu&t"), diagram.cut, _Key.Cut)
        self.copy = self._action(self.tr("&Copy"), diagram.copy, _Key.Copy)
        self.paste = self._action(self.tr("&Paste"), self._paste, _Key.Paste)
        self.select_all = self._action(self.tr("Select a&ll"), diagram.select_all, _Key.SelectAll)
        self._add_kinds()
        self.catalogue = self._action(self.tr("Catal&ogue…"), self._show_catalogue, "Ctrl+K", icon="catalogue")
        self.duplicate = self._action(self.tr("D&uplicate"), self._duplicate, "Ctrl+D", icon="duplicate")
        self.rename = self._action(self.tr("Re&name"), self._rename, "F2")
        self.delete = self._action(self.tr("&Delete"), self._delete, _Key.Delete, "Backspace", icon="delete")
        # Some desktops give Ctrl+D to Delete.
        self.delete.setShortcuts([key for key in self.delete.shortcuts() if key != self.duplicate.shortcut()])
        # The diagram has its own keys, and on a slider or a tick box Backspace must not take the component.
        self._panels.removeAction(self.delete)
        self._panels.tree.addAction(self.delete)
        self.delete.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.in_use = self._action(self.tr("&In use"), edits.toggle_use, "Ctrl+E")
        self.in_use.setCheckable(True)

        menu.addActions([self.undo, self.redo])
        menu.addSeparator()
        menu.addActions([self.cut, self.copy, self.paste, self.select_all])
        menu.addSeparator()
        menu.addMenu(self.add_menu)
        menu.addActions([self.catalogue, self.duplicate, self.rename, self.in_use, self.delete])

    def _add_kinds(self) -> None:
        self.add_menu = QMenu(self.tr("&Add"), self._panels)
        self.add: dict[str, QAction] = {}
        for category in dict.fromkeys(kind.category for kind in kinds().values()):
            members = [kind for kind in kinds().values() if kind.category == category]
            menu = self.add_menu.addMenu(kind_icon(members[0]), category) if len(members) > 1 else self.add_menu
            for kind in members:
                self.add[kind.kind] = self._action(menu_text(kind.title), partial(self._edits.add, kind.kind))
                self.add[kind.kind].setIcon(kind_icon(kind))
                menu.addAction(self.add[kind.kind])

    def _add_view_commands(self) -> None:
        panels, menu = self._panels, self._menus.view
        menu.addSeparator()
        self.splits = [
            self._action(self.tr("Diagram &and results"), panels.split, "Ctrl+1"),
            self._action(self.tr("&Diagram only"), partial(panels.split, 1.0), "Ctrl+2"),
            self._action(self.tr("&Results only"), partial(panels.split, 0.0), "Ctrl+3"),
        ]
        menu.addActions(self.splits)
        menu.addAction(self._action(self.tr("&Enlarge diagram"), panels.toggle_enlarging, "Ctrl+4"))
        menu.addSeparator()
        toggles = [dock.toggleViewAction() for dock in (panels.tree_dock, panels.properties_dock, panels.problems_dock)]
        self._actions += toggles
        menu.addActions(toggles)
        menu.addAction(self._action(self.tr("&Next panel"), panels.focus_next_panel, "F6"))
        menu.addAction(self._action(self.tr("Reset &layout"), panels.reset_layout))
        menu.addSeparator()
        menu.addAction(self._action(self.tr("&Fit diagram"), panels.diagram.fit, "Ctrl+0"))
        menu.addAction(self._action(self.tr("T&idy diagram"), panels.diagram.tidy))

    def _add_scenario_commands(self) -> None:
        edits, menu = self._edits, self._menus.scenario
        self.new_scenario = self._action(self.tr("&New scenario"), self._new_scenario, "Ctrl+Shift+N", icon="scenario")
        self.duplicate_scenario = self._action(self.tr("D&uplicate scenario"), edits.duplicate_scenario)
        self.rename_scenario = self._action(self.tr("&Rename scenario"), self._name_scenario)
        self.delete_scenario = self._action(self.tr("&Delete scenario"), edits.delete_scenario)
        self.baseline = self._action(self.tr("Use as &baseline"), edits.use_as_baseline, icon="baseline")
        self.compare = self._action(self.tr("&Compare"), self.comparison_requested.emit, icon="compare")
        menu.addActions([self.new_scenario, self.duplicate_scenario, self.rename_scenario, self.delete_scenario])
        menu.addSeparator()
        menu.addActions([self.baseline, self.compare])
        self.scenarios = ComboBox()
        self.scenarios.setMinimumContentsLength(18)
        self.scenarios.setMaximumWidth(self.scenarios.sizeHint().width())
        self.scenarios.setAccessibleName(self.tr("Scenario"))
        self.scenarios.activated.connect(self._switch_scenario)

    def _add_run_commands(self) -> None:
        runner = self._runner
        self.run = self._action(self.tr("&Run"), self._run, "F5", icon="run")
        self.stop = self._action(self.tr("&Stop"), self._stop, "Shift+F5", icon="stop")
        self.automatic = self._action(self.tr("Run after every &edit"), self._switch_automatic)
        self.automatic.setCheckable(True)
        self.automatic.setChecked(runner.automatic)
        self._menus.run.addActions([self.run, self.stop, self.automatic])
        self.seconds = self._action(self.tr("&One-second view…"), self.seconds_requested.emit, "F7")
        self._menus.run.addSeparator()
        self._menus.run.addAction(self.seconds)
        # The menu's entry also opens a saved stream; this one is for projects that have such a plant.
        self._plant_seconds = self._action(self.seconds.text(), self.seconds_requested.emit, icon="time")

    def _add_tool_bar(self) -> None:
        bar = self.tool_bar = ToolBar(self.tr("Tool bar"))
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        self._panels.addToolBar(bar)
        bar.addActions([*self._menus.file_tools, self.undo, self.redo])
        bar.addSeparator()
        add = self.add_menu.menuAction()
        set_icon(add, "add")
        bar.addActions([add, self.catalogue, self.import_data])
        bar.addSeparator()
        label = plain_label(self.tr("Scenario"), muted=True)
        label.setContentsMargins(6, 0, 4, 0)
        bar.addWidget(label)
        bar.addWidget(self.scenarios)
        bar.addActions([self.new_scenario, self.compare])
        bar.addSeparator()
        bar.addActions([self.run, self.stop, self._plant_seconds])
        bar.addSeparator()
        bar.addAction(self.report)
        self.new_scenario.setIconText(self.tr("New"))
        for labelled in bar.actions()[4:]:
            if isinstance(button := bar.widgetForAction(labelled), QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def show_state(self) -> None:
        if not self._active:
            return
        session, selected = self._session, self._edits.selected
        for command, verb, text in (
            (self.undo, self.tr("Undo"), session.undo_text),
            (self.redo, self.tr("Redo"), session.redo_text),
        ):
            command.setEnabled(text is not None)
            command.setText(menu_text(f"{verb}: {text}" if text else verb))
            command.setToolTip(tooltip(f"{verb}: {text}" if text else verb))
        on_scenario = session.scenario is not None and self._scenario_is_selected()
        on_row = on_scenario or self._studies.is_selected
        for command in (self.cut, self.copy, self.in_use):
            command.setEnabled(bool(selected))
        for command in (self.duplicate, self.delete):
            command.setEnabled(bool(selected) or on_row)
        self.rename.setEnabled(len(selected) == 1 or on_row)
        self.in_use.setChecked(bool(selected) and all(session.shown.components[id_].enabled for id_ in selected))
        for command in (self.duplicate_scenario, self.rename_scenario, self.delete_scenario):
            command.setEnabled(session.scenario is not None)
        self.baseline.setEnabled(session.scenario != session.project.baseline)
        self.compare.setEnabled(bool(session.project.scenarios))
        studying = bool(self._studies.runner.runs) and self._studies.view.isVisible()
        self.stop.setEnabled(studying or (self._runner.is_busy and not session.is_dragging))
        self._plant_seconds.setVisible(bool(plant_ids(session.shown)))
        names = [(_BASE, self.tr("Base design")), *((name, name) for name in session.project.scenarios)]
        self.scenarios.offer(names, session.scenario or _BASE)

    def _scenario_is_selected(self) -> bool:
        return [key.branch for key in self._panels.tree.selected_keys()] == [SCENARIO]

    def context_menu(self) -> QMenu:
        menu = QMenu(self._panels.tree)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self._scenario_is_selected():
            menu.addActions([self.new_scenario, self.baseline, self.compare])
        elif (studies := self._studies).is_selected:
            menu.addAction(studies.run_action)
            menu.addMenu(studies.new_menu)
        else:
            menu.addMenu(self.add_menu)
            menu.addActions([self.catalogue, self.in_use, self._plant_seconds])
        menu.addSeparator()
        menu.addActions([self.duplicate, self.rename, self.delete])
        return menu

    def _show_context_menu(self, position: QPoint) -> None:
        self.context_menu().popup(self._panels.tree.viewport().mapToGlobal(position))

    def _duplicate(self) -> None:
        if self._studies.is_selected:
            self._studies.duplicate()
        else:
            (self._edits.duplicate_scenario if self._scenario_is_selected() else self._edits.duplicate)()

    def _delete(self) -> None:
        if self._studies.is_selected:
            self._studies.delete()
        else:
            (self._edits.delete_scenario if self._scenario_is_selected() else self._edits.delete)()

    def _rename(self) -> None:
        self._panels.tree_dock.show()
        for key in self._panels.tree.selected_keys()[:1]:
            self._panels.tree.rename(key)

    def _paste(self) -> None:
        """Copied components, or else a spreadsheet's cells."""
        if self._panels.diagram.can_paste():
            self._panels.diagram.paste()
        else:
            self.paste_requested.emit()

    def _show_catalogue(self) -> None:
        from ...widgets.catalogue.dialog import CatalogueDialog

        dialog = CatalogueDialog(self._panels, self._session.shown, next(iter(self._edits.selected), None))
        dialog.edited.connect(self._session.apply)
        dialog.selection_changed.connect(self._session.select)
        dialog.exec()
        dialog.deleteLater()

    def _new_scenario(self) -> None:
        self._edits.new_scenario()
        self._name_scenario()

    def _name_scenario(self) -> None:
        self._session.select([])
        self._panels.properties_dock.show()
        self._panels.scenario_page.name.setFocus()
        self._panels.scenario_page.name.selectAll()

    def _switch_scenario(self, row: int) -> None:
        self._session.set_scenario(self.scenarios.itemData(row) or None)

    def _run(self) -> None:
        runner, studies = self._runner, self._studies
        runner.run()
        if studies.name and studies.view.isVisible():
            studies.run()
            return
        if not runner.is_busy and runner.result(self._session.scenario):
            self.message.emit(self.tr("The results are up to date."))
        self.run_requested.emit()

    def _stop(self) -> None:
        self._runner.cancel()
        if self._studies.view.isVisible():
            self._studies.stop_all()

    def _switch_automatic(self) -> None:
        self._runner.set_automatic(self.automatic.isChecked())
