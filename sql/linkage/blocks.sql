-- The blocks of profiles that are compared with each other. Under each rule, all profiles start as
-- one block. Each step of linkage.blocking_steps then splits the blocks by one more term, until
-- they are small or the steps run out. A row has a `block`, named by a hash of the values that it
-- shares; one `profile` in it; its number of `profiles`; and the number of `splits` that made it.
-- This query gives the steps, and sql/_blocking applies them.
-- Grain: rule, block, profile
-- Storage: scratch
-- Made by: linkage.blocking.make_blocks
-- Reads: linkage.profiles, parameters.linkage_thresholds
SELECT rule, field, second_field, part, letters, is_required
FROM linkage.blocking_steps
WHERE step IS NOT NULL
ORDER BY rule, step
