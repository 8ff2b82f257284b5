## Policies

unknown-version = Politika nema verziju { $version }.
nothing-to-roll-back = Politika nema ranije stanje na koje bi se vratila.
no-primary-policy = Firma { $firm } bi ostala bez aktivne primarne politike.
only-rules-are-primary = Firma { $firm } bi kao primarnu politiku imala samo pravila, pa bi svako mogao sve što nijedno pravilo ne pominje. Stavite pravila u zasebnu politiku, pored politike rbac.
policy-rejected = Modul je odbijen: { $cause }
settings-rejected = Podešavanja su odbijena.
unknown-module = Nijedan isporučeni modul nema ovaj naziv, niti ijedan sačuvani ovaj SHA-256.
module-or-wasm = Navedite ili `module` ili `wasm`.
not-json-type = Vrsta sadržaja mora biti application/json.
not-a-network = „{ $value }“ nije adresa ni mreža kao što je 192.0.2.0/24.
newer-version = Neko je izmenio ovu politiku otkako ste otvorili obrazac, pa ništa nije sačuvano. Prvo pogledajte njenu najnoviju verziju.
no-request-to-try = Izaberite zahtev iz dnevnika.
negative-ceiling = Granica ne može biti negativna.
same-times = Kraj mora da se razlikuje od početka.
same-duties = Izaberite dve različite dužnosti.
policy-failed = Politika pristupa nije uspela da odluči, pa zahtev nije prosleđen.
bad-page-token = Token strane ne pripada ovoj pretrazi.
