"""`quakewake operator`: the commands that steer a running server."""
