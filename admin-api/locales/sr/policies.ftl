## Policies

policies-activate = Aktiviraj
policies-all-firms = Sve firme
policies-all-firms-hint = Isključite da bi važila samo za firme koje označite ispod.
policies-some-firms = Izabranih firmi: { $count }
policies-checking = Modul se šalje i isprobava…
policies-decided = Odlučeno
policies-delete-question = Obrisati politiku { $name } sa svim verzijama?
    Brisanje se ne može opozvati.
policies-disagreements = Neslaganja u senci
policies-failed = Verzija nije dala odgovor
policies-in-shadow = U senci
policies-lead = Programi koji odlučuju o svakom zahtevu. Zahtev moraju da dozvole sve politike firme.
policies-module = Modul
policies-module-hint = WebAssembly datoteka do 8 MiB. Proverava se i čuva, ali se ne aktivira.
policies-name-hint = Postojeći naziv dodaje novu verziju toj politici.
policies-new-version = Otpremi verziju
policies-newly-allowed = Postalo bi dozvoljeno
policies-newly-denied = Postalo bi odbijeno
policies-no-change = Niko ne bi ništa dobio ni izgubio.
policies-no-disagreements = Nema zabeleženih neslaganja. Verzija u senci prati stvarne zahteve, a ništa ne menja.
policies-nothing-logged = U dnevniku nema zahteva za probu.
policies-numbered = Verzija { $version }
policies-obligations-changed = Videli bi se drugi zapisi
policies-off = Nije na snazi
policies-policy = Politika
policies-primary = Primarna: daje pristup
policies-primary-hint = Svaka firma mora imati primarnu politiku. Ostale mogu samo da ograničavaju.
policies-restricting = Samo ograničava
policies-replay = Isprobaj na dnevniku
policies-replay-lead = Zabeleženi zahtevi se propuštaju kroz ovu verziju, a izveštaj pokazuje ko bi šta dobio ili izgubio. Ništa se ne menja.
policies-replay-of = Proba politike { $name }, verzija { $version }
policies-replay-partial = Izveštaj obuhvata { $scanned } od { $total } stavki dnevnika. Nastavite za izveštaj o sledećem delu.
policies-replayed = Isprobano zahteva
policies-replaying = Zabeleženi zahtevi se isprobavaju…
policies-requests = Zahteva
policies-roll-back = Vrati prethodnu
policies-roll-back-question = Vratiti politiku { $name } na verziju { $version }?
    Ta verzija će odmah ponovo biti na snazi.
policies-turn-off-question = Isključiti politiku { $name }?
    Pre poslednje izmene nijedna njena verzija nije bila na snazi, pa se vraćanjem isključuje.
policies-settings = Podešavanja
policies-shadow = Pusti u senci
policies-shadow-question = Pokrenuti verziju { $version } u senci?
    Pratiće stvarne zahteve, a ništa neće menjati. Beleži se svaki slučaj u kome bi odlučila drugačije.
policies-shadow-running = Verzija { $version } radi u senci.
policies-stop-shadow = Zaustavi rad u senci
policies-shipped = Isporučena
policies-title = Politike
policies-turn-off = Isključi politiku
policies-turn-off-hint = Nijedna verzija neće biti na snazi dok neku ne aktivirate.
policies-upload = Otpremi politiku
policies-version = Verzija
policies-versions = Verzije

effect--lost = Gubi pristup
effect--gained = Dobija pristup
effect--obligationsChanged = Vidi druge zapise

explain-allowed-by = Ovlašćenja koja to dozvoljavaju
explain-ask = Proveri
explain-body = Telo zahteva (JSON)
explain-body-hint = Samo ako pravilo iz njega čita jedinicu ili iznos.
explain-lead = Pogledajte kako bi se o zahtevu sada odlučilo, bez njegovog slanja.
explain-partly = Samo za neke zapise ili iznose.
explain-reason = Obrazloženje
explain-title = Provera pristupa
