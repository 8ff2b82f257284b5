## Requests for access, and "Why?"

requests-answer = Odgovori
requests-close = Zatvori kao odobrenu
requests-close-lead = Korisnik sada ima pristup, pa novo ovlašćenje nije potrebno. Zatvorite molbu da bi to i saznao.
requests-code-hint = Ako vam je korisnik pročitao oznaku sa svog ekrana, upišite je ovde.
requests-decline = Odbij molbu
requests-decline-lead = Korisnik će videti da je molba odbijena i vaš odgovor, ali ne i ko je odgovorio.
requests-decline-title = Odbiti molbu koju je poslao/la { $name }?
requests-find = Otvori odbijanje
requests-grant = Odobri molbu
requests-is-declined = Molbu je odbio/la { $name } ({ $time }).
requests-is-granted = Molbu je odobrio/la { $name } ({ $time }).
requests-is-open = Molba je poslata ({ $time }) i čeka odgovor.
requests-lead = Ko je odbijen, može da zatraži pristup. Ovde su molbe na koje vi možete da odgovorite.
requests-none = Još niko nije zatražio pristup.
requests-of = Molba za pristup: { $name }
requests-open = Molbe koje čekaju odgovor
requests-reply = Odgovor korisniku
requests-reply-hint = Nije obavezan. Korisnik ga vidi uz ishod molbe.
requests-search = Pretraga molbi po korisniku
requests-tab = Molbe
requests-title = Molbe za pristup
requests-too-late = Neko je odgovorio pre vas, pa vaš odgovor nije sačuvan.
requests-wanted = Traži

explain-allowed = Ovaj zahtev je dozvoljen.
explain-refused = Ovaj zahtev se odbija.

why-action = Radnja
why-allowed-title = Zašto je zahtev dozvoljen?
why-choose-table = Izaberi tabelu ruta
why-details = Tehnički podaci
why-grants = Ovlašćenja korisnika
why-now = Da li bi sada prošao?
why-open-policy = Otvori politiku
why-open-table = Otvori tabelu ruta
why-refused-title = Zašto je zahtev odbijen?
why-then = Šta je tada odlučeno
why-was-allowed = Zahtev je dozvoljen.
why-was-refused = Zahtev je odbijen.
why-would-fail = Ne, sada bi bio odbijen.
why-would-pass = Da, sada bi prošao.

remedy-adds = Šta korisnik time dobija
remedy-adds-nothing = Nijednu novu dozvolu
remedy-administers = Upravlja pravima
remedy-choose = Izaberi
remedy-choose-unit = Jedinica vrste „{ $kind }“, po vašem izboru
remedy-chosen = U obrascu ispod
remedy-none = Nijedno ovlašćenje koje vi možete da dodelite ne bi uklonilo ovaj uzrok.
remedy-single = Samo ta dozvola, bez uloge
remedy-title = Najuže uloge koje bi to dozvolile
remedy-would-fail = I sa ovim ovlašćenjem zahtev bi sada bio odbijen.
remedy-would-pass = Sa ovim ovlašćenjem zahtev bi prošao.

## Causes

cause-capability = Ovlašćenje za „{ $capability }“
cause-failed = Politika „{ $policy }“ nije uspela da odluči.
cause-no-primary = Firma nema primarnu politiku, pa ništa ne daje pristup.
cause-only-in-part = Dozvoljen je samo deo zapisa ili iznosa, a program firme ovde ne može da izdvoji taj deo.
cause-policy = Ne dozvoljava ga politika „{ $policy }“.
cause-policy-says = Ne dozvoljava ga politika „{ $policy }“, uz obrazloženje: „{ $reason }“
cause-role = Ovlašćenje sa ulogom „{ $role }“

cause--above_limit = { $grant } važi za iznose do { $max }, a traženo je { $amount }.
cause--archive = Arhiva se samo čita, i to ne sa administratorskog naloga.
cause--below_limit = { $grant } važi za iznose od { $min }, a traženo je { $amount }.
cause--capability_ended = Dozvola „{ $capability }“ više ne važi ni za koga. Poslednji dan je bio { $last }
cause--capability_not_started = Dozvola „{ $capability }“ još ne važi ni za koga. Počinje { $first }
cause--ended = { $grant } je isteklo. Poslednji dan je bio { $last }
cause--no_amount = { $grant } ima limit, a iznos u zahtevu nedostaje, negativan je ili ne može da se pročita.
cause--no_grant = Nijedno ovlašćenje korisnika ne daje dozvolu „{ $capability }“.
cause--no_korid = { $grant } važi samo za sopstvene zapise ili zapise tima, a nalog nije povezan sa korisnikom u bazi firme.
cause--not_started = { $grant } još ne važi. Počinje { $first }
cause--only_in_part = { $grant } važi samo za neke zapise ili iznose, a program firme ovde ne može da izdvoji taj deo.
cause--other_currency = { $grant } ima limit u valuti { $currency }, a traženo je { $amount }.
cause--other_rows = { $grant } važi samo za neke zapise, a ovaj nije među njima.
cause--outside_scope = { $grant } važi u jedinici „{ $scope }“, a zahtev se odnosi na jedinicu „{ $unit }“.
cause--source_narrowed = { $grant } je delegirano, a onaj ko ga je delegirao to više nema.
cause--unknown_unit = { $grant } važi u jedinici „{ $scope }“, a zahtev navodi jedinicu „{ $unit }“, koje nema među jedinicama firme.
cause--unseen_grant = Korisnik ima dozvolu „{ $capability }“, ali pod uslovima koji ne pokrivaju ovaj zahtev.
cause--wrong_level = { $grant } je dato za opseg u kome dozvola „{ $capability }“ ne važi.

stopped--archive = Arhiva se samo čita, i to ne sa administratorskog naloga.
stopped--no_rule = U tabeli ruta firme nema pravila za ovu adresu, pa je nijedna uloga ne otvara. Pravilo dodaje administrator klastera.
stopped--not_a_member = Nalog nema pristup firmi: nije ni u jednoj njenoj aktivnoj grupi, ili nalog ili firma nisu aktivni.
stopped--unknown = Ne može da se proveri: pravilo sada čita deo zahteva koji nije zabeležen. Neka korisnik pokuša ponovo.

## A grant as a sentence

grants-abilities = To obuhvata: { $list }.
grants-and-more = { $first } i još { $count }
grants-between = od { $first } zaključno sa { $last }
grants-both = { $first } i { $second }
grants-dormant = Ne važi
grants-dormant-because = Ovo ovlašćenje sada ništa ne daje. { $why }.
grants-each-member = Svaki član jedinice „{ $unit }“
grants-everything = To obuhvata sve u programu firme, i davanje prava drugima.
grants-for-amounts = za iznose { $range }
grants-for-good = bez roka
grants-from-on = od { $first } pa nadalje
grants-gets = { $holder } dobija { $what } { $terms }.
grants-give-lead = Uloga, zajedno sa opsegom, rokom i limitom, čini jedno ovlašćenje u firmi „{ $firm }“.
grants-has-ended = Poslednji dan je već prošao, pa ovo ovlašćenje ništa ne daje. Proverite datum.
grants-holder-gone = Nosilac više nema pristup firmi
grants-holds = { $holder } ima { $what } { $terms }.
grants-in-firm = u celoj firmi „{ $firm }“
grants-in-unit = samo u jedinici „{ $unit }“
grants-loses = { $holder } odmah gubi { $what } { $terms }.
grants-one-role = ulogu { $names }
grants-one-single = dozvolu { $names }
grants-other-catalog = iz drugog kataloga ({ $catalog })
grants-other-roles = Prikaži i uloge iz kataloga koje ova firma ne koristi
grants-quoted = „{ $name }“
grants-revoke-more = Gube ga i svi kojima je ovo ovlašćenje delegirano.
grants-revoke-title = Opozvati ovlašćenje za: { $name }?
grants-roles = uloge { $names }
grants-scope-gone = Jedinica koja više ne postoji
grants-sentence = Šta će ovo značiti
grants-sentence-waiting = Kada izaberete kome, šta i gde, ovde će to pisati u jednoj rečenici.
grants-singles = dozvole { $names }
grants-source-gone = Onaj ko ga je delegirao više ga nema
grants-the-key = Servisni ključ „{ $name }“
grants-through = zaključno sa { $last }
grants-unit-stopped = Njegova jedinica nije aktivna
grants-was-given = { $holder } je dobio/la { $what } { $terms }.

## Who gains and who loses

activation-chosen-firms = Samo izabrane firme
activation-lead = Verzija odmah počinje da odlučuje o svakom zahtevu u firmama za koje važi. Na prethodnu se možete vratiti u jednom koraku.
activation-reach = Važi za
activation-reach-hint = Izbor važi za celu politiku: u ostalim firmama prestaje da važi i sadašnja verzija, a vraćanje verzije ne vraća izbor firmi.
activation-title = Aktivirati verziju { $version } politike { $name }?

forecast-basis = Ovo je procena prema dnevniku odluka: ko nešto nije skoro pokušao, ovde se ne vidi.
forecast-gained = Ko dobija pristup (isprobanih zahteva: { $tried }, postalo bi dozvoljeno: { $count })
forecast-line = { $capability }, u firmi „{ $firm }“: { $people }
forecast-lost = Ko gubi pristup (isprobanih zahteva: { $tried }, postalo bi odbijeno: { $count })
forecast-more-lines = … i još ovakvih stavki: { $count }
forecast-no-change = Niko ne bi ništa dobio ni izgubio (isprobanih zahteva: { $tried }).
forecast-nothing-logged = U dnevniku nema zahteva na kojima bi ova izmena mogla da se isproba.
forecast-other-rows = Ko bi video druge zapise (isprobanih zahteva: { $tried }, promenjenih: { $count })
forecast-partial = Isproban je uzorak, a ne ceo dnevnik.
forecast-title = Ko dobija, a ko gubi
forecast-unknown = Zahteva za koje ne može da se proceni, jer bi pravilo čitalo ono što nije zabeleženo: { $count }.
forecast-waiting = Kada izmena bude potpuna, ovde će pisati na koga utiče.
