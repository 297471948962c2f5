-- From this version on, segments are packed by column, which an earlier Didban cannot read. The old ones stay
-- readable, and a server packs them again in the background, from this unit down to the first.
INSERT INTO meta SELECT 'unit_to_repack', CAST(max(id) AS TEXT) FROM units HAVING count(*) > 0;
