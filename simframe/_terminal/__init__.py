"""What every command stands on, ours or a task's: flags, the terminal, and the file to write."""
