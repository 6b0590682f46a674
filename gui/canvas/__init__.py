"""The node editor: a scene that follows the document."""
