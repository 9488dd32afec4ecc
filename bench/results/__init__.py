"""The times that the manual shows, and the script that writes them into its pages."""
