## Import

empty-batch = Nema naloga za kreiranje.
invalid-batch = Broj redova sa greškom: { $count }. Ništa nije kreirano.
verbatim = { $text }
batch-too-large = Broj naloga u paketu je { $count }, a najveći dozvoljeni je { $max } (bulk.batch_size).
batch-timeout = Paket nije obrađen za { $seconds } s (bulk.timeout_seconds). Ništa nije kreirano.
same-as-position = Vrednost „{ $value }“ već stoji na poziciji #{ $position }.
file-line = red { $line }
unknown-column = Kolona „{ $name }“ nije poznata i zanemarena je.
stray-cell = Red ima vrednost izvan kolona zaglavlja. Vrednost koja sadrži separator mora biti pod navodnicima.
not-a-whole-number = „{ $value }“ nije ceo broj. Više brojeva razdvojte znakom ; ili razmakom.
comma-may-be-decimal = „{ $value }“ može biti decimalni broj koji je izgubio nule na kraju. Grupe odvojte razmakom.
bad-profiles = Profile navedite kao {"{"}"101": 3, "102": 5{"}"}: broj firme, pa profil u njoj.
bad-korids = Navedite jedan ceo broj ili {"{"}"101": 17, "102": 4{"}"}: broj firme, pa broj korisnika u njoj.
korid-needs-firm = Broj firmi do kojih vode grupe ovog reda je { $count }, pa navedite firmu: {"{"}"101": 17{"}"}.
unknown-encoding = Ovo nije kodiranje kao što je utf-8, windows-1250 ili windows-1251.
ambiguous-encoding = Kodiranje datoteke ne može da se utvrdi iz teksta. Sačuvajte je kao CSV UTF-8 ili xlsx, ili navedite kodiranje (windows-1250 za latinicu, windows-1251 za ćirilicu).
file-not-text = Datoteka nije ni tekst u poznatom kodiranju ni radna sveska.
old-workbook = Radna sveska je zaštićena lozinkom ili je starija od Excela 97. Sačuvajte je kao xlsx ili CSV, bez lozinke.
broken-workbook = Datoteka nije xlsx, xls ili ods radna sveska ili je oštećena.
several-sheets = Nalozi se nalaze na više listova: { $names }. Ostavite samo jedan.
too-many-sheets = Radna sveska ima više od { $max } listova. Ostavite samo onaj sa nalozima.
too-many-cells = Datoteka ima više od { $max } popunjenih ćelija.
error-cell = Ćelija u redu { $line } sadrži grešku formule.
unclosed-quote = Navodnik otvoren u redu { $line } nije zatvoren.
no-header = Datoteka nema zaglavlje: red iznad spiska sa nazivima kolona, kao što su E-pošta i Korisničko ime.
missing-columns = U zaglavlju nedostaje: { $names }. Pronađene kolone: { $found }.
repeated-column = Kolona { $name } se pojavljuje dva puta.
bad-columns = „{ $entry }“ upišite kao slovo kolone, dvotačku i naziv kao što je Email, ili crticu.
no-such-group = Nijedna vaša grupa se ne zove „{ $name }“.
no-such-role = Firma nema ulogu „{ $name }“.
no-such-unit = U firmi ne postoji „{ $name }“. Dodajte tu jedinicu ili ispravite naziv.
several-so-named = Više ih se zove „{ $name }“. Upišite ključ one na koju mislite.
role-not-yours = Ovu ulogu ne možete da dodelite na tom mestu, ili ne bez roka i limita.
places-need-firm = Broj firmi do kojih vode grupe ovog reda je { $count }, pa izaberite firmu u kojoj su uloga, lokacija i tim.
lost-letters = U vrednosti „{ $value }“ izgubljeno je slovo: datoteka je sačuvana u kodnoj strani bez slova č, ć i đ. Sačuvajte original kao xlsx ili CSV UTF-8.
garbled-letters = Ime u ovim redovima izgleda kao da su č, ć ili đ pretvoreni u druge znakove: { $lines }.
hidden-rows = Ovi redovi su sakriveni u tabeli, a uvoze se kao i ostali: { $lines }. Obrišite ih ako nisu potrebni.
phone-without-start = Telefon u ovim redovima ne počinje ni nulom ni znakom +, koje tabela izostavlja iz broja: { $lines }.
example-left-out = Primer iz šablona je preskočen (red { $lines }).
role-for-whole-firm = U ovim redovima nema lokacije, pa će uloga važiti u celoj firmi: { $lines }.
profile-without-role = U tabeli profila firme { $firm } nema profila { $profile }, pa on ne daje nijednu ulogu (pozicije: { $positions }).
report-password = Privremena lozinka
report-outcome = Ishod
report-created = Kreiran
report-valid = Ispravan, nije kreiran
column-title = { $column ->
        [Email] E-pošta
        [Username] Korisničko ime
        [FirstName] Ime
        [LastName] Prezime
        [FullName] Ime i prezime
        [SurnameFirst] Prezime i ime
        [Phone] Telefon
        [GroupId] Grupa
        [Role] Uloga
        [Location] Lokacija
        [Team] Tim
        [ProfilePerFirm] Profil po firmi
        [PrefixGroupId] Grupa za prefiks
        [PasswordHash] Heš lozinke
       *[Korid] Broj u bazi firme
    }
column-example = { $column ->
        [FirstName] Primer
        [LastName] Osoba
        [Email] primer.osoba@example.com
        [Phone] 060 123 4567
        [Username] primer.osoba
        [GroupId] Vaša grupa
        [Role] Magacioner
        [Location] Magacin Sever
       *[Team] Prva smena
    }
