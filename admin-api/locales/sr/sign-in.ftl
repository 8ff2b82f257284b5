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
enrolment-reset-question = { $name } gubi aplikaciju, pristupne ključeve i rezervne kodove, i odjavljuje se sa svih uređaja. Za ulazak je zatim dovoljna lozinka, pa proverite ko ovo traži.
enrolment-stop-requiring = Više ne zahtevaj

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
