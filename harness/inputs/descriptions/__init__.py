"""Filter descriptions: from TOML text, through the schema, to a composite and its circuit."""
