"""What the page calls, through `bridge`, in its Pyodide workers."""
