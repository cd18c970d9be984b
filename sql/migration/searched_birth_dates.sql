-- The birth dates among whose ids popest looks for one person under two. The work grows with the
-- square of a date's crossings, so one with over 20,000 is left out. For a warning, a sample of
-- dates with 200,000 crossings is enough; join_documents under [migration] searches them all.
-- Grain: birth_date
-- Needs: migration
-- Storage: scratch
FROM migration.birth_dates
WHERE birth_date IS NOT NULL AND crossings <= 20000
{% if not migration.join_documents %}
QUALIFY sum(crossings) OVER (ORDER BY md5(birth_date::VARCHAR)) <= 200000
{% endif %}
