"""FieldQA: field quality assurance for the fastening of steel deck."""
