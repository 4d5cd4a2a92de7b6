"""What `fea sweep` and `fea size` print, plot and store."""
