-- Search text is spelt in Latin letters, so that either script finds both. TRANSLATE would go byte by byte in a
-- database whose encoding is SQL_ASCII.
CREATE FUNCTION cba_in_latin(words TEXT) RETURNS TEXT LANGUAGE plpgsql AS $$
DECLARE
    cyrillic TEXT[] := string_to_array('а б в г д ђ е ж з и ј к л љ м н њ о п р с т ћ у ф х ц ч џ ш', ' ');
    latin TEXT[] := string_to_array('a b v g d dj e z z i j k l lj m n nj o p r s t c u f h c c dz s', ' ');
BEGIN
    FOR letter IN 1..30 LOOP
        words := REPLACE(words, cyrillic[letter], latin[letter]);
    END LOOP;
    RETURN words;
END
$$;
UPDATE cba_users SET search_text = cba_in_latin(search_text) WHERE search_text ~ '[^ -~]';
UPDATE cba_firms SET search_text = cba_in_latin(search_text) WHERE search_text ~ '[^ -~]';
UPDATE cba_groups SET search_text = cba_in_latin(search_text) WHERE search_text ~ '[^ -~]';
UPDATE cba_units SET search_text = cba_in_latin(search_text) WHERE search_text ~ '[^ -~]';
UPDATE cba_audit SET search_text = cba_in_latin(search_text) WHERE search_text ~ '[^ -~]';
DROP FUNCTION cba_in_latin;

-- An account is found by its phone number too.
UPDATE cba_users SET search_text = search_text || ' #' || phone WHERE phone IS NOT NULL;
