## Requests for access, and grants whose parts do not fit

access-requests-off = Ovde se pristup ne traži molbom. Obratite se administratoru.
already-answered = Na ovu molbu je već odgovoreno, pa ništa nije promenjeno.
grant-for-someone-else = Ovlašćenje mora da glasi na onoga ko je poslao molbu, u firmi za koju je poslata.
too-many-access-requests = Poslali ste najveći broj molbi za 24 sata: { $max }. Pokušajte kasnije ili se obratite administratoru.
unknown-own-refusal = Za vaš nalog nije zabeleženo odbijanje sa tom oznakom. Ponovite ono što ste pokušali i dobićete novu oznaku.
unknown-refusal = Nema odbijanja sa oznakom { $code } koje vi možete da rešite. Proverite oznaku, ili neka korisnik pokuša ponovo i pročita vam novu.
bad-refusal-code = Oznaka ima osam slova i cifara, na primer K7TM-4B2D.
consequences-unseen = Još ništa nije sačuvano, jer ova izmena menja nečiji pristup. Na dnu obrasca piše ko dobija, a ko gubi. Ako je to u redu, potvrdite ponovo.

role-is-firm-wide = Uloga „{ $role }“ važi samo za celu firmu, pa ne može da se ograniči na jedinicu „{ $unit }“. Izaberite drugu ulogu, ili sami označite „Cela firma“.
role-for-other-kind = Uloga „{ $role }“ se dodeljuje za jedinicu vrste „{ $kind }“, a „{ $unit }“ to nije. Izaberite drugu jedinicu ili drugu ulogu.
role-needs-a-unit = Uloga „{ $role }“ se dodeljuje za jednu jedinicu vrste „{ $kind }“. Izaberite je.
roles-at-two-levels = Uloge „{ $first }“ i „{ $second }“ se ne dodeljuju za isti opseg. Dodelite ih jednu po jednu.
capability-for-other-kind = Dozvola „{ $capability }“ se dodeljuje samo za: { $kinds }.
scope-is-gone = Izabrana jedinica više ne postoji. Izaberite drugi opseg.

request-mail-subject = Molba za pristup: { $username }, { $firm }
request-mail-body = Nalog { $username } traži pristup nečemu što mu je odbijeno u firmi { $firm }.
request-mail-note = Napomena uz molbu: „{ $note }“
request-mail-link = Odobrite ili odbijte molbu u konzoli: { $link }
request-mail-code = Odobrite ili odbijte molbu u konzoli, gde stoji na početnoj strani. Njena oznaka je { $code }.
granted-mail-subject = Molba za pristup je odobrena
granted-mail-body = Vaša molba za pristup adresi { $path } u firmi { $firm } je odobrena. Pokušajte ponovo.
declined-mail-subject = Molba za pristup je odbijena
declined-mail-body = Vaša molba za pristup adresi { $path } u firmi { $firm } je odbijena.
outcome-mail-reply = Odgovor: „{ $reply }“
outcome-mail-link = Molbu možete videti ovde: { $link }
