## What needs attention

attention-clear = Oduzmi sve
attention-clear-question = { $name }: oduzeti sva prava u firmi { $firm }?
    Ako se ova osoba vrati, prava će morati ponovo da joj se dodele. Njen dosadašnji rad ostaje zabeležen pod njenim imenom.
attention-delegated = Delegirano
attention-ending = Ovlašćenja koja uskoro ističu
attention-ending-lead = Ova ovlašćenja ističu u narednih 14 dana. Produžite ona koja su i dalje potrebna.
attention-extend = Produži
attention-grant = Ovlašćenje: { $contents }
attention-grants = Ovlašćenja: { $count }
attention-has-left = Više nije u grupi ove firme
attention-holds = Još ima
attention-is-inactive = Nalog je deaktiviran
attention-last-day = Poslednji dan
attention-leavers = Bivši korisnici koji još imaju prava
attention-leavers-lead = Ove osobe ne mogu da uđu u firmu, ali bi im se sva prava vratila čim bi ih neko aktivirao ili vratio u grupu.
attention-membership = Članstvo u jedinici „{ $unit }“
attention-no-role = Korisnici bez uloge
attention-no-role-lead = Mogu da se prijave i uđu u firmu, ali u njoj ništa ne mogu da rade.
attention-none = Ovde nema šta da se uradi.
attention-profile = Uloga preko profila
attention-units = Članstva u jedinicama: { $count }

done--cleared = Prava su oduzeta.

## A firm's checklist

checklist-title = Spremnost za rad: { $done } od { $all }
checklist-done = urađeno
checklist-gap = nedostaje
checklist-partial = delimično
checklist-waiting = čeka
checklist-after-earlier = Dolazi na red posle prethodnih koraka.
checklist-ask-csa = Obratite se administratoru klastera.

checklist-active = Firma
checklist-created = Kreirana je { $time } i aktivna je.
checklist-inactive = Firma je deaktivirana, pa niko ne može da uđe u nju.

checklist-service = Servis
checklist-add-address = Unesi adresu
checklist-answers = Odgovara. Provereno upravo sada.
checklist-change-address = Izmeni adresu
checklist-check-again = Proveri ponovo
checklist-not-http = Na toj adresi odgovara nešto što nije veb servis.
checklist-partly-answers = Adrese koje odgovaraju: { $up } od { $all }.
checklist-refused = Veza je odbijena: servis nije pokrenut ili je port pogrešan.
checklist-silent = Nema odgovora: server je isključen, nedostupan ili preopterećen.
checklist-status = Servis na proveru rada odgovara greškom { $status }.
checklist-tls = Bezbedna veza nije uspostavljena: proverite sertifikat servisa i da li on koristi https.
checklist-unknown-name = Naziv servera iz adrese ne može da se pronađe.

checklist-table = Tabela ruta
checklist-apply-catalog = Primeni katalog
checklist-choose-table = Izaberi tabelu
checklist-rule-count = Broj pravila: { $count }
checklist-table-empty = Tabela „{ $name }“ nema nijedno pravilo, pa se svaki zahtev odbija.
checklist-table-hint = Određuje koja je dozvola potrebna za koji deo programa. Izaberite onu koja odgovara programu firme.
checklist-table-hint-no-catalog = Određuje koja je dozvola potrebna za koji deo programa. Gotove tabele i uloge dobijate primenom kataloga; tabelu možete izabrati i kasnije.
checklist-table-named = Koristi se tabela „{ $name }“.

checklist-group = Grupa
checklist-add-to-group = Dodaj u grupu
checklist-group-for = Grupa za firmu { $name }
checklist-group-inactive = Njena grupa { $name } nije aktivna.
checklist-group-lead = Svi članovi izabrane grupe moći će da uđu u ovu firmu. Za novog klijenta napravite novu grupu.
checklist-group-name = Naziv nove grupe
checklist-groups = Do firme vodi: { $names }
checklist-no-group = Firma nije ni u jednoj grupi, a korisnici do nje dolaze samo preko grupe.
checklist-open-group = Izmeni grupu

checklist-people = Korisnici
checklist-add-existing = Dodaj postojeće
checklist-after-group = Dolazi na red kada firma bude u aktivnoj grupi.
checklist-no-people = U njenim grupama nema nijednog aktivnog korisnika, ne računajući administratore.
checklist-people-count = Aktivnih korisnika: { $count }.

checklist-roles = Uloge
checklist-all-have-roles = Svako ima ulogu ili dozvolu.
checklist-give-roles = Dodeli uloge
checklist-roles-unneeded = Uz ovu tabelu ruta uloge nisu potrebne: prava proverava sam servis.
checklist-without-role = Bez uloge: { $count } od { $all }.

checklist-mapping = Povezivanje sa bazom firme
checklist-all-mapped = Svi su povezani.
checklist-map = Poveži naloge
checklist-unmapped = Nepovezanih: { $count } od { $all }. Program ne zna koji su zapisi njihovi.

checklist-work = Rad u firmi
checklist-no-work = Nije zabeležen nijedan dozvoljen zahtev. Dajte korisnicima adresu za prijavu i lozinke.
checklist-no-work-at = Nije zabeležen nijedan dozvoljen zahtev. Dajte korisnicima lozinke i adresu { $address }
checklist-refusals = Odbijeni zahtevi
checklist-worked = Korisnici rade. Poslednji zabeležen rad: { $time }.
