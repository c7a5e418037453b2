"""The main window, with its actions, menus, docks and status bar, and the files that it opens and saves."""
