SELECT model, reads FROM meta.lineage
