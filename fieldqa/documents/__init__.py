"""Schedules in; drawings, spreadsheets and PDFs out."""
