-- Search text is spelt in Latin letters, so that either script finds both.
CREATE TEMPORARY TABLE cba_letters (position INTEGER PRIMARY KEY, cyrillic TEXT, latin TEXT);
INSERT INTO cba_letters (cyrillic, latin) VALUES
    ('а', 'a'), ('б', 'b'), ('в', 'v'), ('г', 'g'), ('д', 'd'), ('ђ', 'dj'), ('е', 'e'), ('ж', 'z'),
    ('з', 'z'), ('и', 'i'), ('ј', 'j'), ('к', 'k'), ('л', 'l'), ('љ', 'lj'), ('м', 'm'), ('н', 'n'),
    ('њ', 'nj'), ('о', 'o'), ('п', 'p'), ('р', 'r'), ('с', 's'), ('т', 't'), ('ћ', 'c'), ('у', 'u'),
    ('ф', 'f'), ('х', 'h'), ('ц', 'c'), ('ч', 'c'), ('џ', 'dz'), ('ш', 's');

UPDATE cba_users SET search_text = (
    WITH RECURSIVE spelt (done, words) AS (
        SELECT 0, cba_users.search_text
        UNION ALL SELECT position, REPLACE(words, cyrillic, latin) FROM spelt JOIN cba_letters ON position = done + 1)
    SELECT words FROM spelt ORDER BY done DESC LIMIT 1)
WHERE LENGTH(CAST(search_text AS BLOB)) > LENGTH(search_text);

UPDATE cba_firms SET search_text = (
    WITH RECURSIVE spelt (done, words) AS (
        SELECT 0, cba_firms.search_text
        UNION ALL SELECT position, REPLACE(words, cyrillic, latin) FROM spelt JOIN cba_letters ON position = done + 1)
    SELECT words FROM spelt ORDER BY done DESC LIMIT 1)
WHERE LENGTH(CAST(search_text AS BLOB)) > LENGTH(search_text);

UPDATE cba_groups SET search_text = (
    WITH RECURSIVE spelt (done, words) AS (
        SELECT 0, cba_groups.search_text
        UNION ALL SELECT position, REPLACE(words, cyrillic, latin) FROM spelt JOIN cba_letters ON position = done + 1)
    SELECT words FROM spelt ORDER BY done DESC LIMIT 1)
WHERE LENGTH(CAST(search_text AS BLOB)) > LENGTH(search_text);

UPDATE cba_units SET search_text = (
    WITH RECURSIVE spelt (done, words) AS (
        SELECT 0, cba_units.search_text
        UNION ALL SELECT position, REPLACE(words, cyrillic, latin) FROM spelt JOIN cba_letters ON position = done + 1)
    SELECT words FROM spelt ORDER BY done DESC LIMIT 1)
WHERE LENGTH(CAST(search_text AS BLOB)) > LENGTH(search_text);

UPDATE cba_audit SET search_text = (
    WITH RECURSIVE spelt (done, words) AS (
        SELECT 0, cba_audit.search_text
        UNION ALL SELECT position, REPLACE(words, cyrillic, latin) FROM spelt JOIN cba_letters ON position = done + 1)
    SELECT words FROM spelt ORDER BY done DESC LIMIT 1)
WHERE LENGTH(CAST(search_text AS BLOB)) > LENGTH(search_text);

DROP TABLE cba_letters;

-- An account is found by its phone number too.
UPDATE cba_users SET search_text = search_text || ' #' || phone WHERE phone IS NOT NULL;
