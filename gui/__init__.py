"""The Qt application. Importing this package alone does not load Qt."""

from .report_export import export_report

__all__ = ["export_report"]
