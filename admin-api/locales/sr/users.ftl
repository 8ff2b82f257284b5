## Users

users-activate = Aktiviraj
users-activate-question = Aktivirati nalog { $name }?
    Ponovo će moći da se prijavi, sa istom lozinkom i pravima.
users-another = Kreiraj još jednog
users-change-groups = Promeni grupe
users-change-type = Promeni vrstu naloga
users-create = Kreiraj korisnika
users-created = Korisnik je kreiran
users-deactivate = Deaktiviraj
users-deactivate-question = Deaktivirati nalog { $name }?
    Odmah će biti odjavljen i neće moći da se prijavi. Istorija ostaje, a nalog možete ponovo aktivirati.
users-changed-by-holder = Promenjena iz samog naloga:
users-email-set = E-poštu postavio/la
users-end-sessions = Odjavi sa svih uređaja
users-end-sessions-question = Odjaviti nalog { $name } sa svih uređaja?
    Zatim može ponovo da se prijavi.
users-final-name = Prijavljuje se kao
users-firms-of = Firme naloga { $name }
users-first-name = Ime
users-last-name = Prezime
users-groups-hint = Korisnik može da radi u firmama ovih grupa.
users-groups-of = Grupe naloga { $name }
users-handover = Ko je nalogu postavio lozinku ili e-poštu, može da se prijavi kao taj nalog, pa bi i sam dobio ovaj pristup. Ako je to bio neko drugi, proverite adresu i resetujte lozinku.
users-inactive-about = više ne radi
users-suspended-about = privremeno je udaljen
users-keeps-prefix = Nalog zadržava svoj prefiks.
users-last-login = Poslednja prijava
users-lead = Svi koji mogu da se prijave.
users-locked-note = Nalog je zaključan zbog previše pogrešnih lozinki.
users-memberships = Timovi, lokacije i druge jedinice
users-never = Nikada
users-new = Novi korisnik
users-new-status = Novi status
users-next-role = Zatim dodelite ulogu u svakoj firmi
users-no-firms = Grupe ovog naloga ne vode ni do jedne firme.
users-not-editable = Podatke, lozinku i status ovog naloga menja samo administrator klastera: nalog je administratorski ili pripada i grupi koja nije vaša.
users-only-reset = Lozinke ispod su resetovane, ali izmena nije sačuvana.
users-open = Otvori korisnika
users-password-note = Korisnik dobija privremenu lozinku, koju ćete videti na sledećoj strani.
users-password-set = Lozinku postavio/la
users-phone = Telefon
users-prefix-group = Prefiks iz grupe
users-first-prefix = Prva označena grupa koja ga ima
users-no-prefix = Bez prefiksa
users-reset = Resetuj lozinku
users-reset-done = Nova privremena lozinka
users-reset-first = Prvo resetuj lozinku
users-reset-first-hint = Time se završavaju sesije naloga. Privremenu lozinku ćete videti na sledećoj strani.
users-reset-question = Resetovati lozinku naloga { $name }?
    Biće odjavljen sa svih uređaja i dobiće privremenu lozinku, koju ćete videti na sledećoj strani.
users-search = Ime, e-pošta ili telefon
users-security = Prijavljivanje
users-shown-once = Predajte lozinku odmah: kasnije se ne može pronaći. Na ovu stranu možete da se vratite dugmetom „Nazad“ još 15 minuta. Korisnik mora da promeni lozinku pri prvoj prijavi.
users-stopped-note = Ovaj nalog ne može da se prijavi, pa mu nijedno ovlašćenje ne važi. Sva se vraćaju ako ga aktivirate.
users-temporary = Privremena
users-title = Korisnici
users-type = Vrsta naloga
users-type-hint = Promenom vrste završavaju se sesije naloga.
users-type-of = Vrsta naloga { $name }
users-unlock = Otključaj
users-unlock-question = Otključati nalog { $name }?
    Ponovo će moći da se prijavi istom lozinkom.
users-user = Korisnik

status--active = Aktivan
status--inactive = Neaktivan
status--locked = Zaključan
status--suspended = Suspendovan

role-type--USER = Korisnik
role-type--CGA = Administrator grupe
role-type--CSA = Administrator klastera

role-type-about--USER = radi u firmama, prema svojim ovlašćenjima
role-type-about--CGA = upravlja i korisnicima i firmama svojih grupa
role-type-about--CSA = upravlja svime i radi u svakoj firmi
