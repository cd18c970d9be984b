-- Some persons seem to cross under two ids, as with two passports: their itineraries fill each
-- other's gaps. They make false migrants, and hide true ones.
-- Action: Supply a source of kind aliases, or set join_documents = true under [migration].
-- Severity: warning
-- Needs: migration
SELECT printf('%.1e', persons)::DOUBLE::BIGINT AS persons_about
FROM migration.second_documents
WHERE is_clear AND {{ not migration.join_documents }}
