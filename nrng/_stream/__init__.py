"""The stream that a trial draws from: its methods, and what lets other libraries take it."""
