## Versions with settings

versions-as-json = Prikaži kao JSON
versions-checking = Proverava se…
versions-json = U obliku JSON.
versions-module-settings = Podešavanja modula
versions-not-latest = Polazi se od verzije { $version }, a najnovija je { $latest }. Izmene posle verzije { $version } neće ući u novu.
versions-one-a-line = Po jedna stavka u redu.
versions-save = Sačuvaj kao novu verziju
versions-settings-hint = U obliku JSON, samo za modul koji ima podešavanja. Kasnije se mogu menjati u obrascu.
versions-title = { $name }, verzija { $version }
versions-unset = Nije zadato
done--version-saved = Verzija je sačuvana. Ništa se ne menja dok je ne aktivirate, pa je prvo isprobajte na dnevniku da vidite koga bi odbila.

## Rules

rules-add = Dodaj pravilo
rules-applies-to = Važi za
rules-applies-to-hint = Na sve ostalo pravilo ne utiče.
rules-cannot-try = Pravilo još ne može da se isproba.
rules-ceiling-said = Iznos od najviše { $amount }
rules-choose = Izaberite…
rules-condition = Uslov
rules-condition-hint = Na jeziku CEL, nad poljima subject, firm, capability, resource, request i amount. Na primer: amount <= decimal("5000.10") || hasRole("menadzer"). Postoje i hasCapability, inNetwork i timeBetween.
rules-count = Pravila: { $count }
rules-currency = Valuta
rules-currency-hint = Na primer RSD. Svaka druga valuta se tada odbija.
rules-duties-said = Samo onome ko nema i „{ $first }“ i „{ $second }“
rules-edit-condition = Prepravi uslov
rules-every-bound-firm = Svaka firma za koju politika važi
rules-everything = Sve
rules-first-duty = Jedna dužnost
rules-hours-said = { $days }, od { $opens } do { $closes }
rules-in-english = Na engleskom
rules-in-serbian = Na srpskom
rules-input = Podaci koje je pravilo dobilo
rules-kind = Vrsta pravila
rules-logged-request = Zahtev iz dnevnika
rules-max = Najveći dozvoljeni iznos
rules-message = Poruka onome ko je odbijen
rules-name = Naziv pravila
rules-networks = Adrese i mreže
rules-networks-hint = Po jedna u redu, na primer 192.0.2.7 ili 192.0.2.0/24.
rules-networks-said = Samo sa adresa { $networks }
rules-new = Novo pravilo
rules-new-lead = Pravilo samo ograničava: nikome ne daje ništa što mu ne daju njegove uloge.
rules-no-such-capability = Takva dozvola ne postoji
rules-none = Ova verzija nema pravila, pa ništa ne odbija.
rules-numbered = Pravilo { $number }
rules-policy = Naziv politike
rules-policy-hint = Pravila jedne politike uključuju se zajedno, za iste firme. Koristite slova bez kvačica, cifre i crtice.
rules-read-only-from = Samo čitanje od
rules-read-only-said = { $firm }: samo čitanje od { $day }
rules-remove-question = Sačuvati novu verziju bez pravila „{ $name }“? Ništa se ne menja dok je ne aktivirate.
rules-requires = Dozvoljava
rules-second-duty = Druga dužnost
rules-trial = Proba pre čuvanja
rules-try = Isprobaj na ovom zahtevu
rules-weekdays = Radni dani
rules-whole-area = Sve u oblasti: { $area }
rules-would-fail = Pravilo ne bi uspelo da odluči, pa ovaj zahtev ne bi prošao.
rules-would-pass = Pravilo bi propustilo ovaj zahtev.
rules-would-refuse = Pravilo bi odbilo ovaj zahtev.

## Ready rules

ready--hours = Radno vreme
ready--networks = Mreže kancelarije
ready--ceiling = Gornja granica iznosa
ready--duties = Dve nespojive dužnosti
ready--readOnly = Firma samo za čitanje od datuma
ready--custom = Sopstveni uslov
ready-about--hours = Dozvoljava izabrane poslove samo ovim danima i u ovo vreme, po satu svake firme. Noćna smena pripada danu u kom počinje.
ready-about--networks = Dozvoljava izabrane poslove samo sa ovih adresa. Upit servisa nema adresu, pa se odbija.
ready-about--ceiling = Odbija izabrane poslove iznad iznosa, ko god da ih radi. Negativan iznos (storno) računa se bez predznaka. Odbija se i zahtev čiji iznos tabela ruta ne čita.
ready-about--duties = Ko ima obe, ne može da koristi nijednu dok mu se jedna ne oduzme.
ready-about--readOnly = Od tog dana podaci mogu da se gledaju, ali ne i da se menjaju.
ready-about--custom = Dozvoljava izabrane poslove samo kada je vaš uslov tačan. Greška ili vrednost koja nedostaje znači odbijanje.
ready-message--hours = Ovo je moguće samo u radno vreme.
ready-message--networks = Ovo je moguće samo iz kancelarije.
ready-message--ceiling = Ovaj iznos nije dozvoljen.
ready-message--duties = Imate dve dužnosti koje ista osoba ne sme da ima. Zamolite administratora da jednu ukloni.
ready-message--readOnly = Podaci ove firme mogu da se gledaju, ali više ne i da se menjaju.
ready-message--custom = Pravilo firme ovo ne dozvoljava.
ready-policy--hours = radno-vreme
ready-policy--networks = mreze-kancelarije
ready-policy--ceiling = granica-iznosa
ready-policy--duties = nespojive-duznosti
ready-policy--readOnly = samo-citanje
ready-policy--custom = pravila
weekday--1 = Ponedeljak
weekday--2 = Utorak
weekday--3 = Sreda
weekday--4 = Četvrtak
weekday--5 = Petak
weekday--6 = Subota
weekday--7 = Nedelja
