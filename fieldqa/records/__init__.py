"""Storage and the rules of the workflow. Permissions are checked here, so that pages and the API cannot differ."""
