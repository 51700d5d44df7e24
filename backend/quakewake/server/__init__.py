"""The running server: `app` puts the subjects together, and gunicorn serves it.

Deployed Procfiles name `app`, `gunicorn_settings` and `gunicorn_worker`, so those stay here.
"""
