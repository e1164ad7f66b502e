"""What the keys do on the screen's side: open a dialog, change the view, send a command."""
