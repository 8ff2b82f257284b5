## A firm's own people, units and facts

people-limit-hint = Prazno znači bez limita.
people-new = Nova osoba
people-new-in = Nova osoba: { $firm }
people-no-place = Nijedna
people-no-role = Za sada bez uloge
people-no-team = Bez tima
people-password = Lozinka
people-password-hint = Ostavite prazno za privremenu lozinku, koju ćete videti na sledećoj strani i koju osoba mora da promeni.
people-place = Lokacija ili jedinica
people-place-hint = Osoba postaje njen član.
people-place-narrows = Uloga važi samo u jedinici koju izaberete. Ako ne izaberete nijednu, važi u celoj firmi.
people-place-needed = Ova uloga važi u jednoj jedinici vrste „{ $kind }“. Izaberite u kojoj.
people-place-only-names = Ova uloga uvek važi u celoj firmi. Lokacija samo pokazuje gde osoba radi.
people-work = Uloga i mesto rada
done--person-created = Osoba je dodata i može da se prijavi lozinkom koju ste postavili.
custom-attributes = Svojstva
custom-attributes-hint = Po jedno u redu, na primer Smena: noćna. Politike mogu da ih čitaju.
custom-identifiers = Oznake u drugim sistemima
custom-identifiers-hint = Po jedna u redu, na primer Pantheon: 4100.
custom-title = Vaši podaci
custom-type = Tip
custom-type-hint = Nije obavezno. Vaša podela, koju politike mogu da čitaju.
roles-of-unit-note = Ova uloga će pripadati jedinici i dodeljivaće se samo za nju i njene podređene. Administrator jedinice može u nju da stavi samo ono što i sam ima.
roles-units-own = samo u jednoj jedinici
roles-unusable = Uloga „{ $name }“ navodi uloge koje njen nosilac ne može da dodeli: { $roles }. Potrebna joj je dozvola „Dodela prava korisnicima“ i opseg širok bar kao njihov.
units-beneath-off-note = Nadređena jedinica je isključena, pa ovlašćenja za ovu jedinicu ne važe.
units-no-own-roles = Jedinica nema sopstvenih uloga.
units-off = Isključena
units-off-note = Jedinica je isključena. Ovlašćenja za nju i preko nje ne važe, ni ovde ni u podređenim jedinicama.
units-own-roles = Sopstvene uloge
units-switch-off = Isključi
units-switch-off-question = Isključiti jedinicu „{ $name }“?
    Ovlašćenja za nju i njene podređene, kao i ona koja članovi imaju preko njih, odmah prestaju da važe. Ništa se ne briše.
units-switch-on = Uključi
units-switch-on-question = Uključiti jedinicu „{ $name }“?
    Njena ovlašćenja i ovlašćenja podređenih jedinica ponovo važe.
