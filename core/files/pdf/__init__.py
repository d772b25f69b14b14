"""The one-page report. reportlab is imported only when one is made."""
