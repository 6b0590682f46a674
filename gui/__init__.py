"""The Qt application. It has no public Python interface."""
