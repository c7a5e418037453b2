"""The window's side of exporting: the dialog, the live recorder, and the background jobs that write the files."""
