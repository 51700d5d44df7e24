"""Work beside the requests: tasks on the event loop, and long jobs in other processes."""
