## Accounts and groups

username-length = Korisničko ime, zajedno sa prefiksom, ima od { $min } do { $max } znakova.
username-characters = Korisničko ime može da sadrži samo slova, cifre, _, - i tačku.
username-mixed-scripts = Korisničko ime ne može da meša latinicu i ćirilicu.
username-leading-dot = Korisničko ime ne može da počinje tačkom.
username-starts-with-prefix = „{ $prefix }“ je prefiks jedne grupe, pa samo ona može da dodeli ime koje počinje njime i tačkom.
prefix-starts-a-username = Nalog „{ $username }“ nema prefiks, a izgledalo bi da ima ovaj. Preimenujte ga ili izaberite drugi prefiks.
bad-email = Adresa e-pošte nije ispravna.
bad-phone = Broj telefona ima od 5 do 20 cifara i može da počinje znakom +.
status-not-settable = Nalog se zaključava samo zbog pogrešnih lozinki. Umesto toga ga suspendujte.
csa-only-admins = Administratorima i vrstom naloga upravlja samo administrator klastera.
shared-account = Ovaj nalog pripada i grupi koja nije vaša, pa ovu izmenu može da uradi samo administrator klastera.
last-csa = Poslednjem aktivnom administratoru klastera ne mogu se oduzeti prava niti se on može deaktivirati.
unknown-user = Nalog { $id } ne postoji.
unknown-group = Grupa { $id } ne postoji.
too-many-memberships = U jednom koraku može nastati najviše { $max } članstava: broj naloga puta broj grupa.
inactive-group = Grupa „{ $name }“ nije aktivna.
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
mapped-meanwhile = Neko je u međuvremenu povezao nalog { $name } sa brojem { $korid }, pa ništa nije sačuvano. Tog naloga više nema u obrascu; proverite ostalo i pošaljite ponovo.
unknown-korid = U bazi firme ne postoji korisnik { $korid }.
firm-database-unavailable = Korisnici firme ne mogu da se pročitaju iz njene baze. Operater može da nađe uzrok u dnevniku.
firm-database-not-configured = Nije poznato gde se nalaze korisnici ove firme. Potrebni su naziv baze firme i podešavanja tenants.database_url i tenants.users_query.
