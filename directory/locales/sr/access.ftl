## Capabilities, roles and catalogues

bad-capability-key = Dozvola se piše kao oblast:radnja, na primer tasks:read.
unknown-capability = Dozvola „{ $key }“ ne postoji.
capability-in-use = Dozvolu „{ $key }“ još koristi neka uloga, ovlašćenje ili pravilo rute.
capability-level = Dozvola „{ $key }“ ne može da se dodeli na nivou { $level }.
unknown-role = Uloga „{ $key }“ ne postoji.
inactive-role = Uloga „{ $key }“ nije aktivna.
role-level = Uloga „{ $key }“ se dodeljuje na nivou { $level }.
role-needs-scope = Uloga „{ $key }“ traži ovlašćenje sa opsegom, pa ne može da se dodeli preko profila.
role-in-profile-table = Tabela profila daje ulogu „{ $key }“ za celu firmu, pa njen nivo ne može biti jedinica.
grants-at-other-levels = Postoje ovlašćenja koja daju „{ $key }“ na drugom nivou (ukupno { $count }). Prvo ih izmenite ili opozovite: { $grants }.
grants-with-limits = Postoje ovlašćenja koja ograničavaju iznos za „{ $key }“ (ukupno { $count }) i postala bi neograničena. Prvo ih izmenite ili opozovite: { $grants }.
roles-at-other-levels = Dozvolu „{ $key }“ koriste uloge drugog nivoa. Prvo ih izmenite: { $roles }.
role-in-use = Ulogu „{ $key }“ još koristi neko ovlašćenje, tabela profila ili druga uloga.
visibility-not-held = Uloga ne sadrži dozvolu „{ $key }“.
bad-catalog = Katalog ne može da se pročita: { $cause }
catalog-name-differs = U datoteci katalog nosi naziv „{ $name }“, a u adresi drugi.
catalog-clash = Stavka „{ $key }“ ili njena oblast već je drugačije definisana izvan ovog kataloga.

## Units and grants

unknown-kind = „{ $kind }“ nije vrsta jedinice. Vrste su: { $kinds }.
unknown-unit = U ovoj firmi ne postoji jedinica { $unit }.
unit-cycle = Jedinica { $unit } bi bila deo same sebe.
unit-in-use = Jedinica još ima ovlašćenja, sopstvene uloge ili podređene jedinice.
bad-unit-reference = Jedinicu navedite kao vrsta:ključ, na primer project:p1.
unknown-service-key = U ovoj firmi ne postoji servisni ključ { $id }.
unknown-grant = U ovoj firmi nemate ovlašćenje { $id }.
empty-grant = Ovlašćenje mora imati bar jednu ulogu ili dozvolu.
too-many-grants = Najveći broj ovlašćenja jednog naloga u firmi je { $max } (limits.grants_per_account).
too-many-units = Firma može imati najviše { $max } jedinica.
too-many-delegations = Jedna osoba može imati najviše { $max } delegiranja istom kolegi koja još nisu istekla.
bad-currency = Valuta se piše sa tri slova, na primer EUR.
negative-amount = Iznos ne može biti negativan.
max-below-min = Gornja granica je manja od donje.
limit-without-money = Ovlašćenje nema nijednu novčanu dozvolu na koju bi se limit odnosio.
own-rights = Ne možete da menjate sopstvena prava.
not-held = Ne možete da dodelite „{ $key }“ šire nego što to sami imate.
assigned-too-widely = Ulogu „{ $key }“ možete da dodelite samo do isteka svog ovlašćenja i u okviru njegovog limita.
short-year = Napišite punu godinu, na primer 2026-02-28.
group-number-retired = Broj { $id } je pripadao obrisanoj grupi i ne može ponovo da se koristi.
exceeds-source = Delegiranje ne može biti šire od ovlašćenja iz kog potiče.
delegation-needs-end = Delegiranje mora imati datum isteka.
delegation-passed-on = Delegirano ovlašćenje ne može dalje da se delegira.
delegation-needs-holder = Ovo ovlašćenje može da delegira samo onaj ko ga ima.
delegation-needs-colleague = Ovlašćenje se delegira drugom nalogu.

## Routes

unknown-route-table = Tabela ruta „{ $name }“ ne postoji.
route-table-in-use = Tabelu ruta „{ $name }“ još koristi neka firma.
bad-method = Metod je reč kao što je GET, ili *.
bad-template = Putanja počinje znakom / i može da sadrži {"{"}ime{"}"} kao ceo segment i {"{"}*ostatak{"}"} na kraju.
bad-exception = Izuzetak je obična putanja kao /api, bez vitičastih zagrada, i ne može biti samo /.
bad-source = Navedite path:IME za ime iz šablona, query:IME ili body:/POKAZIVAČ.
currency-or-source = Navedite ili currency ili currencyFrom.
rule-conflict = Ovo pravilo važi za iste zahteve kao { $other }.
path-not-absolute = Putanja mora da počinje znakom /.
path-bad-escape = Putanja sadrži neispravno procentno kodiranje ili bajtove koji nisu UTF-8.
path-forbidden-character = Putanja sadrži obrnutu kosu crtu, tačku-zapetu, # ili kontrolni znak.
path-encoded-slash = Putanja sadrži kodiranu kosu crtu tamo gde ona nije dozvoljena.
repeated-value = Polje „{ $name }“ mora da se pojavi jednom, napisano baš tako.
