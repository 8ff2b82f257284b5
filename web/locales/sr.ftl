## Words that many pages share. An id with `--` names a value, as `{family}--{value}`.

ui-active = Aktivna
ui-inactive = Neaktivna
ui-add = Dodaj
ui-added = Dodao/la
ui-any = Sve
ui-back = Nazad
ui-built-in = Ugrađena
ui-cancel = Odustani
ui-check-fields = Ispravite označena polja.
ui-continue = Nastavi
ui-copied = Kopirano
ui-copy = Kopiraj
ui-create = Kreiraj
ui-created = Kreirano
ui-delete = Obriši
ui-delete-question = Obrisati „{ $name }“? Brisanje se ne može opozvati.
ui-description = Opis
ui-details = Podaci
ui-edit = Izmeni
ui-editing = Izmena: { $name }
ui-export = Izvezi
ui-from = Od
ui-to = Do
ui-key = Ključ
ui-name = Naziv
ui-next = Sledeća
ui-previous = Prethodna
ui-next-number = Ostavite prazno za prvi slobodan broj.
ui-no-choices = Nema stavki za izbor.
ui-no-match = Nema rezultata. Pokušajte sa drugim rečima ili manje filtera.
ui-nothing = Ovde još nema ničega.
ui-open = Otvori
ui-picker-hint = Označene stavke ostaju označene dok tražite sledeće.
ui-range = { $first }–{ $last } od { $total }
ui-refresh = Osveži obrazac
ui-remove = Ukloni
ui-result = Ishod
ui-save = Sačuvaj
ui-search = Traži
ui-show-all = Prikaži sve
ui-show-more = Prikaži više
ui-status = Status
ui-tick-all = Označi sve prikazane
ui-time = Vreme
ui-unlisted = Još { $count }. Pronađite ih pretragom.
ui-yes = Da

frame-access = Pristup
frame-history = Istorija
frame-people = Korisnici i firme
frame-menu = Meni
frame-skip = Pređi na sadržaj
frame-other-language = English

done--activated = Verzija je sada na snazi.
done--deleted = Obrisano.
done--firm-created = Firma je kreirana. Dodajte je u grupu da bi joj korisnici mogli pristupiti.
done--granted = Ovlašćenje je dodeljeno.
done--mapped = Povezivanje je sačuvano.
done--password-changed = Lozinka je promenjena, a vaše ostale sesije su završene.
done--password-reset = Nova lozinka je postavljena. Prijavite se njome.
done--removed = Uklonjeno.
done--revoked = Opozvano.
done--rolled-back = Politika je vraćena na prethodno stanje.
done--saved = Sačuvano.
done--session-ended = Sesija je završena.
done--sessions-ended = Nalog je odjavljen sa svih uređaja.
done--signed-out = Odjavili ste se.
done--unlocked = Nalog je otključan.
done--uploaded = Verzija je otpremljena. Ništa se ne menja dok je ne aktivirate.

## Pages that cannot be shown

error-again = Pokušaj ponovo
error-home = Na početnu stranu
error-forbidden = Nemate pristup
error-forbidden-advice = Vaš nalog ne može da otvori ovu stranicu u ovoj firmi. Ako vam je potrebna za posao, obratite se administratoru.
error-firm-unavailable = Firma trenutno nije dostupna
error-firm-unavailable-advice = Pokušajte ponovo za nekoliko minuta. Ako ste nešto čuvali, proverite da li je sačuvano pre nego što ponovite unos.
error-not-found = Stranica nije pronađena
error-refused = Zahtev nije prihvaćen
error-unavailable = Došlo je do greške

## Asking for access

asking-address = Adresa
asking-advice = Vaš nalog ne može da otvori ovu stranicu u ovoj firmi. Ako vam je potrebna za posao, administrator će ovo odbijanje naći po oznaci.
asking-ask = Zatraži pristup
asking-code = Oznaka odbijanja
asking-declined = Molba je odbijena ({ $time }).
asking-firm = Firma
asking-for-operator = Tehnički podaci
asking-granted = Molba je odobrena ({ $time }). Pokušajte ponovo ono što vam je bilo odbijeno.
asking-list-lead = Ako vam je program nešto odbio, ovde možete da zatražite pristup i vidite odgovor.
asking-none = Niste poslali nijednu molbu.
asking-none-refused = U poslednja 24 sata ništa vam nije odbijeno.
asking-note = Napomena
asking-note-hint = Nije obavezna. Napišite šta ste hteli da uradite i zašto.
asking-one = Molba za pristup
asking-open = Molba je poslata ({ $time }) i čeka odgovor. Videćete ga ovde i u „Moj nalog“.
asking-refused-lately = Nedavno odbijeno
asking-reply = Odgovor: „{ $reply }“
asking-send = Pošalji molbu
asking-sent = Poslate molbe
asking-signed-in = Prijavljeni ste kao
asking-title = Moje molbe za pristup
asking-your-note = Vaša napomena

asked--open = Čeka odgovor
asked--granted = Odobrena
asked--declined = Odbijena

## Signing in, and one's own account

account-back = Nazad na posao
account-console-lead = Konzola za upravljanje korisnicima i njihovim pravima.
account-name = Korisničko ime ili e-pošta
account-password = Lozinka
account-sign-in = Prijavi se
account-sign-in-title = Prijava
account-sign-in-lead = Jedan nalog za sve vaše firme.
account-sign-out = Odjavi se
account-sign-out-everywhere = Time se odjavljujete iz svih svojih firmi u ovom pregledaču.
account-sign-out-title = Želite da se odjavite?
account-title = Moj nalog
account-unsaved = Sesija je bila istekla, pa ništa nije sačuvano. Prijavite se i vratićete se na obrazac.
account-unsaved-retry = Obrazac je stigao bez vaše sesije. Nastavite i pošaljite ga ponovo.
account-unsaved-title = Ništa nije sačuvano
account-banner = Sesija je istekla. Dok se ponovo ne prijavite, ništa više ne može da se sačuva.
account-banner-link = Prijavi se ponovo

choose-current = Trenutna
choose-close-tabs = Pre promene zatvorite kartice firme koju napuštate. Ono što u njima sačuvate otišlo bi u novu firmu.
choose-lead = Prijavljeni ste kao { $name }. Firmu kasnije možete promeniti bez lozinke.
choose-none = Vaš nalog još ne pripada nijednoj firmi. Zamolite administratora da vas doda.
choose-none-title = Još nemate firmu
choose-not-member = Zamolite administratora da vas doda ili izaberite neku od svojih firmi.
choose-switch = Promeni firmu
choose-title = Izaberite firmu

forgot-again = Zatraži novi link
forgot-back = Nazad na prijavu
forgot-expired-title = Link više ne važi
forgot-lead = Unesite adresu e-pošte svog naloga i poslaćemo vam link za postavljanje nove lozinke.
forgot-link = Zaboravili ste lozinku?
forgot-no-mail = Zamolite administratora da vam resetuje lozinku. Dobićete privremenu, kojom ćete se prijaviti.
forgot-send = Pošalji link
forgot-sent = Ako postoji nalog sa tom adresom, link je poslat. Važi jedan sat i može se iskoristiti jednom.
forgot-sent-title = Proverite e-poštu
forgot-title = Zaboravljena lozinka

password-change = Promeni lozinku
password-change-lead = Bićete odjavljeni sa ostalih uređaja.
password-choose = Izaberite novu lozinku
password-current = Trenutna lozinka
password-forced-lead = Vaša lozinka je privremena. Izaberite svoju da biste nastavili.
password-new = Nova lozinka
password-repeat = Ponovite novu lozinku
password-rules = Najmanje 8 znakova, uz veliko slovo, malo slovo i cifru.
password-rules-special = Najmanje 8 znakova, uz veliko slovo, malo slovo, cifru i specijalni znak kao što je ! ili #.
password-save = Sačuvaj lozinku
password-temporary = Privremena lozinka

sessions-began = Prijava
sessions-current = Ovaj uređaj
sessions-device = Uređaj
sessions-end = Završi sesiju
sessions-end-question = Taj uređaj će odmah biti odjavljen.
sessions-title = Otvorene sesije

users-username = Korisničko ime
users-full-name = Ime i prezime
users-email = E-pošta
