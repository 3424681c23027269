"""`deploy`: the files that run FieldQA on a Debian server, and the steps that put them to work."""
