## Refusals in general

forbidden = Nemate pristup ovom resursu
not-found = Traženi zapis ne postoji.
internal-error = Došlo je do greške u sistemu. Operater može da nađe uzrok u dnevniku.
database-unavailable = Baza podataka nije dostupna. Pokušajte ponovo za koji trenutak.
state-stale = Veza sa bazom podataka je u prekidu duže nego što dozvoljava max_staleness_seconds.
busy = Sistem je trenutno zauzet. Pokušajte ponovo za koji trenutak.
too-large = Sadržaj je veći od { $max } bajtova ({ $limit }).
malformed-json = Telo zahteva nije ispravan JSON: { $cause }
unreadable-body = Telo zahteva nije moglo da se pročita do kraja.
unreadable-value = Vrednost nije ispravna: { $cause }
method-not-allowed = Ova adresa ne prihvata taj metod.

## Fields

several-faults = Broj neispravnih vrednosti: { $count }.
required = Vrednost je obavezna.
too-long = Najveći dozvoljeni broj znakova je { $max }.
too-many-items = Najveći dozvoljeni broj stavki je { $max }.
control-characters = Novi red i drugi kontrolni znakovi nisu dozvoljeni.
out-of-range = Vrednost mora biti od { $min } do { $max }.
taken = Vrednost „{ $value }“ je već u upotrebi.
listed-twice = Vrednost „{ $value }“ je navedena dva puta.
bad-key = Koristite do 64 znaka: slova a–z, cifre, _, - i tačku, s tim da prvi bude slovo ili cifra.
cannot-change = Ovo nije moguće promeniti.
in-the-past = Vreme mora biti u budućnosti.
end-before-start = Kraj je pre početka.
built-in = Stavka „{ $name }“ je ugrađena i ne može se menjati.
export-too-large = Pronađeno redova: { $count }, a izvoz prima najviše { $max }. Izaberite kraći period.
bad-value = Vrednost „{ $value }“ ne odgovara ovom polju.
bad-amount = Unesite iznos bez tačke za hiljade, na primer 5000 ili 5000,50.
passwords-differ = Lozinke se ne poklapaju.
forged-form = Obrazac nije poslat sa stranice ovog sajta ili su kolačići blokirani. Ponovo otvorite stranicu i pokušajte još jednom.

## Signing in

invalid-credentials = Korisničko ime ili lozinka nisu ispravni.
account-locked = Nalog je zaključan zbog previše pogrešnih lozinki. Obratite se administratoru da ga otključa.
account-inactive = Nalog nije aktivan. Obratite se administratoru.
account-suspended = Nalog je suspendovan. Obratite se administratoru.
too-many-attempts = Previše neuspelih prijava sa ove adrese (login.failures_per_minute). Pokušajte ponovo za { $seconds } s.
missing-token = Prvo se prijavite: zahtev nema token.
invalid-token = Token nije važeći.
token-expired = Token je istekao.
wrong-token-kind = Token je pogrešne vrste. Za servis firme potreban je token firme, a za izbor firme i administraciju token klastera.
session-ended = Sesija je završena. Prijavite se ponovo.
refresh-token-reused = Ovaj token za obnovu je već iskorišćen, pa je sesija prekinuta. Prijavite se ponovo.
firm-not-allowed = Nemate pristup ovoj firmi.

## Passwords

password-change-required = Vaša lozinka je privremena. Prvo je promenite.
password-rules = Lozinka mora imati najmanje 8 znakova, među kojima veliko slovo, malo slovo i cifru.
password-unchanged = Nova lozinka mora da se razlikuje od stare.
wrong-password = Trenutna lozinka nije ispravna.
password-and-hash = Navedite lozinku ili heš, ne oba.
bad-password-hash = Ovo nije bcrypt heš: 60 znakova koji počinju sa $2a$, $2b$ ili $2y$.
hash-too-costly = Heš ima cenu { $cost }, a najveća dozvoljena je { $max } (login.max_bcrypt_cost).
mail-not-configured = Lozinka se ovde ne može obnoviti e-poštom. Obratite se administratoru.
reset-link-invalid = Ovaj link je istekao ili je već iskorišćen. Zatražite novi.
reset-mail-subject = Postavljanje nove lozinke
reset-mail-body =
    Zatražena je nova lozinka za nalog { $username }.

    Postavite je preko ovog linka, koji važi jedan sat i može se iskoristiti jednom:
    { $link }

    Ako to niste bili vi, zanemarite ovu poruku. Vaša lozinka ostaje ista.

## Accounts and groups

username-length = Korisničko ime, zajedno sa prefiksom, ima od { $min } do { $max } znakova.
username-characters = Korisničko ime može da sadrži samo slova, cifre, _, - i tačku.
username-mixed-scripts = Korisničko ime ne može da meša latinicu i ćirilicu.
username-dot-without-prefix = Korisničko ime bez prefiksa grupe ne može da sadrži tačku.
bad-email = Adresa e-pošte nije ispravna.
bad-phone = Broj telefona ima od 5 do 20 cifara i može da počinje znakom +.
status-not-settable = Nalog se zaključava samo zbog pogrešnih lozinki. Umesto toga ga suspendujte.
csa-only-admins = Administratorima i vrstom naloga upravlja samo administrator klastera.
shared-account = Ovaj nalog pripada i grupi koja nije vaša, pa ovu izmenu može da uradi samo administrator klastera.
last-csa = Poslednjem aktivnom administratoru klastera ne mogu se oduzeti prava niti se on može deaktivirati.
unknown-user = Nalog { $id } ne postoji.
unknown-group = Grupa { $id } ne postoji.
inactive-group = Grupa { $id } nije aktivna.
all-group-fixed = Grupu ALL održava sistem i ne može se ručno menjati.
group-has-members = Grupa još ima članove. Uklonite ih ili deaktivirajte grupu.
bad-prefix = Prefiks ima od 2 do 20 malih slova a–z ili cifara.
prefix-group-not-listed = Grupa za prefiks mora biti jedna od grupa naloga.
firm-not-in-groups = Firma { $firm } nije u grupama ovog naloga.

## Firms and mapping

unknown-firm = Firma { $id } ne postoji.
bad-upstream = Adresa servisa se sastoji od http:// ili https://, hosta i po potrebi porta, bez putanje.
bad-host-name = Unesite pun naziv hosta, na primer morava.erp.example.com, bez protokola, porta i putanje.
host-name-needs-public-url = Za naziv hosta potrebno je podešavanje public_url, adresa na kojoj se korisnici prijavljuju.
host-name-is-sign-in-host = „{ $name }“ je host za prijavu (public_url) i ne može pripadati firmi.
host-name-of-other-firm = Podešavanje firm_hosts čuva „{ $name }“ za firmu { $firm }.
unknown-time-zone = Ovo nije vremenska zona kao što je Europe/Belgrade.
user-not-in-firm = Nalog { $id } ne pripada ovoj firmi.
unknown-korid = U bazi firme ne postoji korisnik { $korid }.
firm-database-unavailable = Korisnici firme ne mogu da se pročitaju iz njene baze. Operater može da nađe uzrok u dnevniku.
firm-database-not-configured = Nije poznato gde se nalaze korisnici ove firme. Potrebni su naziv baze firme i podešavanja tenants.database_url i tenants.users_query.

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
unknown-encoding = Ovo nije kodiranje kao što je utf-8, windows-1250 ili windows-1251.
ambiguous-encoding = Kodiranje datoteke ne može da se utvrdi iz teksta. Sačuvajte je kao CSV UTF-8 ili xlsx, ili navedite kodiranje (windows-1250 za latinicu, windows-1251 za ćirilicu).
file-not-text = Datoteka nije ni tekst u poznatom kodiranju ni xlsx radna sveska.
old-workbook = Ovo je stara .xls radna sveska ili je zaštićena lozinkom. Sačuvajte je kao xlsx ili CSV, bez lozinke.
broken-workbook = Datoteka nije xlsx radna sveska ili je oštećena.
several-sheets = Nalozi se nalaze na više listova: { $names }. Ostavite samo jedan.
too-many-sheets = Radna sveska ima više od { $max } listova. Ostavite samo onaj sa nalozima.
too-many-cells = Datoteka ima više od { $max } popunjenih ćelija.
error-cell = Ćelija u redu { $line } sadrži grešku formule.
unclosed-quote = Navodnik otvoren u redu { $line } nije zatvoren.
no-header = Datoteka nema zaglavlje sa kolonama Email, Username i GroupId.
missing-columns = U zaglavlju nedostaje: { $names }.
repeated-column = Kolona { $name } se pojavljuje dva puta.

## Capabilities, roles and catalogues

bad-capability-key = Dozvola se piše kao oblast:radnja, na primer tasks:read.
unknown-capability = Dozvola „{ $key }“ ne postoji.
capability-in-use = Dozvolu „{ $key }“ još koristi neka uloga, ovlašćenje ili pravilo rute.
capability-level = Dozvola „{ $key }“ ne može da se dodeli na nivou { $level }.
unknown-role = Uloga „{ $key }“ ne postoji.
inactive-role = Uloga „{ $key }“ nije aktivna.
role-level = Uloga „{ $key }“ se dodeljuje na nivou { $level }.
role-needs-scope = Uloga „{ $key }“ traži ovlašćenje sa opsegom, pa ne može da se dodeli preko profila.
role-in-profile-table = Tabela profila daje ulogu „{ $key }“ za celu firmu, pa njen nivo ne može biti jedinica.
role-in-use = Ulogu „{ $key }“ još koristi neko ovlašćenje, tabela profila ili druga uloga.
visibility-not-held = Uloga ne sadrži dozvolu „{ $key }“.
bad-catalog = Katalog ne može da se pročita: { $cause }
catalog-name-differs = U datoteci katalog nosi naziv „{ $name }“, a u adresi drugi.
catalog-clash = Stavka „{ $key }“ ili njena oblast već je drugačije definisana izvan ovog kataloga.

## Units and grants

unknown-kind = „{ $kind }“ nije vrsta jedinice. Vrste su: { $kinds }.
unknown-unit = U ovoj firmi ne postoji jedinica { $unit }.
unit-cycle = Jedinica { $unit } bi bila deo same sebe.
unit-in-use = Jedinica još ima ovlašćenja ili podređene jedinice.
bad-unit-reference = Jedinicu navedite kao vrsta:ključ, na primer project:p1.
unknown-service-key = U ovoj firmi ne postoji servisni ključ { $id }.
unknown-grant = U ovoj firmi nemate ovlašćenje { $id }.
empty-grant = Ovlašćenje mora imati bar jednu ulogu ili dozvolu.
too-many-grants = Najveći broj ovlašćenja jednog naloga u firmi je { $max } (limits.grants_per_account).
too-many-units = Firma može imati najviše { $max } jedinica.
too-many-delegations = Jedna osoba može imati najviše { $max } delegiranja istom kolegi. Opozovite ona koja su istekla.
bad-currency = Valuta se piše sa tri slova, na primer EUR.
negative-amount = Iznos ne može biti negativan.
max-below-min = Gornja granica je manja od donje.
limit-without-money = Ovlašćenje nema nijednu novčanu dozvolu na koju bi se limit odnosio.
own-rights = Ne možete da menjate sopstvena prava.
not-held = Ne možete da dodelite „{ $key }“ šire nego što to sami imate.
exceeds-source = Delegiranje ne može biti šire od ovlašćenja iz kog potiče.
delegation-needs-end = Delegiranje mora imati datum isteka.
delegation-passed-on = Delegirano ovlašćenje ne može dalje da se delegira.
delegation-needs-holder = Ovo ovlašćenje može da delegira samo onaj ko ga ima.
delegation-needs-colleague = Ovlašćenje se delegira drugom nalogu.

## Routes

unknown-route-table = Tabela ruta „{ $name }“ ne postoji.
route-table-in-use = Tabelu ruta „{ $name }“ još koristi neka firma.
bad-method = Metod je reč kao što je GET, ili *.
bad-template = Putanja počinje znakom / i može da sadrži {"{"}ime{"}"} kao ceo segment i {"{"}*ostatak{"}"} na kraju.
bad-source = Navedite path:IME za ime iz šablona, query:IME ili body:/POKAZIVAČ.
currency-or-source = Navedite ili currency ili currencyFrom.
rule-conflict = Ovo pravilo važi za iste zahteve kao { $other }.
path-not-absolute = Putanja mora da počinje znakom /.
path-bad-escape = Putanja sadrži neispravno procentno kodiranje ili bajtove koji nisu UTF-8.
path-forbidden-character = Putanja sadrži obrnutu kosu crtu, tačku-zapetu, # ili kontrolni znak.
path-encoded-slash = Putanja sadrži kodiranu kosu crtu tamo gde ona nije dozvoljena.
repeated-value = Polje „{ $name }“ mora da se pojavi jednom, napisano baš tako.

## Policies

unknown-version = Politika nema verziju { $version }.
nothing-to-roll-back = Politika nema ranije stanje na koje bi se vratila.
no-primary-policy = Firma { $firm } bi ostala bez aktivne primarne politike.
policy-rejected = Modul je odbijen: { $cause }
policy-failed = Politika pristupa nije uspela da odluči, pa zahtev nije prosleđen.
bad-page-token = Token strane ne pripada ovoj pretrazi.

## The proxy

headers-too-large = Zaglavlja zahteva su veća od { $max } bajtova (http.header_bytes).
read-body-too-large = Pravilo ove putanje čita telo zahteva, koje zato sme da ima najviše { $max } bajtova.
unreadable-request = Zahtev je neispravan ili nije stigao ceo.
origin-not-allowed = Zahtev dolazi sa adrese koja nije adresa ovog sistema niti je navedena u cors.origins.
firm-not-selected = Najpre izaberite firmu.
firm-mismatch = Sada radite u firmi { $firm }, a ova stranica očekuje drugu. Učitajte je ponovo.
firm-mismatch-host = Ova adresa pripada drugoj firmi, a ne onoj za koju važi token.
firm-has-own-host = Ova firma je sada na adresi { $url }. Otvorite je tamo.
sign-in-host-only = Ovo se ne radi na hostu firme. Koristite { $url }.
hand-over-failed = Vaša prijava nije mogla da se prenese na adresu ove firme. Dozvolite kolačiće za nju i pokušajte ponovo.
firm-busy = Servis firme već obrađuje najveći dozvoljeni broj zahteva: { $max } (upstream.max_in_flight ili maxInFlight firme). Pokušajte ponovo uskoro.
upstream-unavailable = Servis firme nije dostupan. Zahtev mu nije poslat.
upstream-connect-timeout = Servis firme nije prihvatio vezu za { $ms } ms (upstream.connect_timeout_seconds ili connectTimeoutMs firme). Zahtev mu nije poslat.
upstream-failed = Servis firme je prekinuo vezu bez ispravnog odgovora. Moguće je da je zahtev izvršen.
upstream-timeout = Servis firme nije odgovorio za { $ms } ms (upstream.response_timeout_seconds ili responseTimeoutMs firme). Moguće je da je zahtev izvršen.
