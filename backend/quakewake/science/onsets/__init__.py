"""Pure algorithms: when waves are due, when they arrived, and the hypocentre that follows."""
