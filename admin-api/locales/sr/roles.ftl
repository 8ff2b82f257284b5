## Roles and capabilities

roles-active-hint = Neaktivna uloga ne daje nikakva prava, ni onima koji je već imaju.
roles-adapting = Prilagođavanje uloge { $name } za ovu firmu
roles-adapting-note = Sa istim ključem ova uloga zamenjuje zajedničku, samo u ovoj firmi. Sa novim ključem postaje dodatna uloga.
roles-any-level = Bilo koji opseg
roles-assign-usual = Samo pravo na upravljanje korisnicima
roles-assign-with = Dozvola dovoljna za dodelu ove uloge
roles-assigning = Dodeljivanje uloga
roles-capabilities-hint = Označite šta uloga sme. Uz svaku dozvolu možete suziti koje zapise vidi.
roles-custom = Van kataloga
roles-english = Naziv na engleskom
roles-serbian = Naziv na srpskom
roles-everything = Sve dozvole
roles-firms-own = samo u ovoj firmi
roles-key-hint = Kratko ime za programe, na primer knjigovodja. Kasnije se ne može promeniti.
roles-lead = Šta koja uloga sme. Ove uloge su zajedničke za sve firme; firma ih može prilagoditi na svojoj strani.
roles-level = Dodeljuje se za
roles-level-hint = Uloga šefa se, na primer, dodeljuje za lokaciju.
roles-may-assign = Uloge koje nosilac sme da dodeli drugima
roles-new = Nova uloga
roles-none = Nema uloga za prikaz. Primenite katalog ili kreirajte ulogu.
roles-role = Uloga
roles-rows = Zapisi
roles-title = Uloge
roles-ungrouped = Ostalo
roles-usual-rows = Bez suženja ovde
roles-whole-action = „{ $action }“ u svim oblastima
roles-whole-area = Sve u oblasti „{ $area }“
roles-wildcards = Cele oblasti, sa svime što im se kasnije doda

visibility--all = Svi zapisi
visibility--team = Svoje i timske
visibility--own = Samo svoje
visibility--public = Samo javne

capabilities-capability = Dozvola
capabilities-default = U svakoj ulozi
capabilities-default-hint = Nijedna uloga ne može biti bez nje. Dozvola iz kataloga ulazi samo u uloge tog kataloga i u sopstvene uloge njegovih firmi.
capabilities-group = Celina
capabilities-group-order = Redni broj celine
capabilities-order = Redni broj u celini
capabilities-key-hint = Oblast i radnja, na primer invoices:approve.
capabilities-lead = Pojedinačne radnje koje se mogu dozvoliti. Uloge ih objedinjuju, a tabele ruta ih zahtevaju.
capabilities-levels = Može se dodeliti za
capabilities-levels-hint = Ako ništa nije označeno, za bilo koji opseg.
capabilities-monetary = Novčana
capabilities-monetary-hint = Na nju se odnosi limit iznosa iz ovlašćenja.
capabilities-new = Nova dozvola
capabilities-search = Pretraga dozvola
capabilities-title = Dozvole

catalogs-applied = Primenjen
catalogs-unapplied = Nije primenjen
catalogs-apply = Primeni
catalogs-catalog = Katalog
catalogs-compare = Uporedi sa izvornim
catalogs-file = Datoteka kataloga (TOML)
catalogs-lead = Gotovi skupovi dozvola, uloga i ruta. Pre primene vidite šta bi se promenilo.
catalogs-no-changes = Ništa se ne bi promenilo.
catalogs-difference = Prikaži razlike
catalogs-outdated = Dostupan je noviji
catalogs-outdated-notice = Dostupna je novija verzija ovih kataloga. Ništa se ne menja dok je ne primenite. Pogledajte razlike:
catalogs-preview = Šta bi promenila primena kataloga { $name }
catalogs-title = Katalozi
catalogs-upload = Primeni datoteku

entry--capability = Dozvola
entry--role = Uloga
entry--rule = Pravilo

change--added = Dodaje se
change--changed = Menja se
change--removed = Uklanja se
