"""The PDFs. Each function takes a `Paper` and a record whose reader has been checked."""
