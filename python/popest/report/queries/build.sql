SELECT version, config FROM meta.builds
