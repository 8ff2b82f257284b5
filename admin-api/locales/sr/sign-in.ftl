## Second factors

enrolment-admins-lead = Administratori bez drugog faktora. Isto za članove grupe piše na stranici te grupe.
enrolment-admins-optional = Administratori mogu da se prijave samo lozinkom. Da bi drugi faktor bio obavezan, operater uključuje podešavanje login.require_second_factor_for_admins.
enrolment-admins-required = Administratori moraju imati drugi faktor. Navedeni će morati da ga podese pre nego što urade bilo šta drugo.
enrolment-everyone = Svi imaju drugi faktor.
enrolment-group-optional = Drugi faktor u ovoj grupi nije obavezan. Kada postane obavezan, navedeni se odmah zaustavljaju u svim svojim firmama dok ga ne podese.
enrolment-group-required = Ova grupa zahteva drugi faktor. Navedeni će morati da ga podese pre nego što nastave sa radom.
enrolment-missing = Bez drugog faktora
enrolment-none = Ovaj nalog nema drugi faktor.
enrolment-own = Moj drugi faktor
enrolment-require = Zahtevaj drugi faktor
enrolment-reset = Poništi drugi faktor
enrolment-reset-question = Poništiti drugi faktor naloga { $name }?
    Gubi aplikaciju, pristupne ključeve i rezervne kodove, i odjavljuje se sa svih uređaja. Za ulazak je zatim dovoljna lozinka, pa proverite ko ovo traži.
enrolment-stop-requiring = Više ne zahtevaj

providers-client = ID klijenta
providers-create = Pravi naloge
providers-create-hint = Nepoznata osoba sa potvrđenom adresom postaje korisnik grupe, bez ijedne uloge.
providers-delete-question = Obrisati „{ $name }“? Svi koji su se tako prijavili biće odjavljeni, i ubuduće im treba lozinka.
providers-domains = Domeni e-pošte
providers-domains-hint = Na primer example.com. Više njih odvojite zarezima.
providers-issuer = Izdavalac (issuer)
providers-issuer-hint = Adresa klijentovog zakupca (tenant) ili oblasti (realm). Proverava se pri čuvanju. Promena izdavaoca ili ID-ja klijenta uklanja sve veze.
providers-lead = Zaposleni klijenta mogu da se prijave preko njegovog Entra ID, Google ili Keycloak sistema. To otvara samo firme njegove grupe.
providers-logout = Adresa za odjavu (back-channel)
providers-menu = Provajderi
providers-name-hint = Onako kako ga zaposleni poznaju.
providers-new = Dodaj provajdera
providers-none = Nijedan klijent još nema prijavu preko kompanije.
providers-options = Opcije
providers-redirect = Adresa za povratak (redirect URI)
providers-register = Upišite ovo kod provajdera
providers-required = Obavezna
providers-required-hint = Od ovog trenutka lozinka članovima više ne otvara firme grupe. Prvo isprobajte prijavu.
providers-secret = Tajna klijenta
providers-secret-hint = Ostavite prazno da zadržite sadašnju.
providers-secret-lost = Tajna klijenta je izgubljena zajedno sa tajnom sistema. Niko ne može ovako da se prijavi dok je ponovo ne unesete.
providers-trust = Njen drugi faktor se priznaje
providers-trust-hint = Kada provajder javi da je neko dao drugi faktor, ovde se on ne traži.
providers-try = Isprobaj prijavu
providers-try-about = Prijavite se kod provajdera kao neko od zaposlenih i pogledajte šta bi se desilo. Nijedan nalog se ne otvara niti menja.
providers-unlink-question = Ukloniti vezu naloga { $name } sa prijavom preko kompanije? Sesije otvorene tim putem se završavaju. Ko se sledeći tamo prijavi adresom ovog naloga može biti povezan umesto toga.

target--identity-provider = Prijava preko kompanije
login--account_not_linked = Nema povezanog naloga
login--address_not_allowed = Adresa sa drugog domena
login--address_not_verified = Adresa nije potvrđena
login--identity_taken = Povezano sa drugim nalogom
login--provider_answer_refused = Odgovor provajdera odbijen
login--provider_declined = Provajder je odbio
login--provider_not_allowed = Nije u grupi provajdera
login--sign_in_expired = Prijava je istekla
action--IDENTITY_LINKED = Povezano sa prijavom preko kompanije
action--IDENTITY_UNLINKED = Uklonjena veza sa prijavom preko kompanije
action--PROVIDER_CREATED = Prijava preko kompanije dodata
action--PROVIDER_DELETED = Prijava preko kompanije uklonjena
action--PROVIDER_UPDATED = Prijava preko kompanije izmenjena
## Routes, and the history
routes-step-up = Drugi faktor u poslednjih (sekundi)
routes-step-up-hint = Uz 300, drugi faktor se traži od svakoga ko ga nije dao u poslednjih pet minuta. Servisni ključevi tada ne mogu da koriste rutu.
routes-step-up-mark = Drugi faktor u poslednjih { $seconds } s

done--factors-reset = Drugi faktor je poništen, a nalog je odjavljen sa svih uređaja.
ending--factors_reset = Drugi faktor poništen
login--invalid_code = Pogrešan kod
login--invalid_passkey = Pristupni ključ nije prihvaćen
action--FACTOR_ADDED = Drugi faktor dodat
action--FACTOR_REMOVED = Drugi faktor uklonjen
action--FACTORS_RESET = Drugi faktor poništen
action--RECOVERY_CODE_USED = Rezervni kod iskorišćen
action--RECOVERY_CODES_RENEWED = Rezervni kodovi zamenjeni
