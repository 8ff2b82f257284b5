## A firm's own administrators

suspension-not-yours = Nalog suspenduje, i suspenziju ukida, samo administrator grupe ili klastera.
own-account = Sopstveni nalog menjate na njegovoj strani.
account-of-other-firm = Ovaj nalog ne pripada samo ovoj firmi, pa može da ga menja samo administrator njegovih grupa.
account-outside-scope = Ova osoba ne radi samo u delu firme kojim upravljate.
account-holds-more = Ova osoba ima prava koja vi ne možete da dodelite, pa ne možete da menjate njen nalog.
account-has-unknown-profile = Ova osoba ima profil kog nema u tabeli profila firme, pa njena prava nisu poznata. Administrator grupe može da ga doda.
no-group-of-its-own = Nijedna grupa ne vodi samo do ove firme, pa bi novi nalog otvorio i druge firme. Zatražite takvu grupu od administratora klastera.
firm-has-no-group = Nijedna vaša aktivna grupa ne vodi do ove firme.
choose-group = Izaberite jednu od grupa u koje možete da dodate nove ljude ove firme.
group-admins-only = Ovo može da postavi samo administrator grupe.
newcomer-needs-place = Uloga i jedinice nove osobe moraju biti u delu firme kojim upravljate. Izaberite jednu od svojih jedinica.
not-a-team = „{ $unit }“ nije tim.
inactive-unit = Jedinica „{ $unit }“ je isključena.
role-needs-unit = Ova uloga se dodeljuje za { $level ->
        [location] jednu lokaciju
        [project] jedan projekat
        [team] jedan tim
        [division] jedan sektor
        [department] jedno odeljenje
        [vendor] jednog dobavljača
        [engagement] jedan angažman
       *[other] jednu jedinicu svoje vrste
    }. Navedite gde osoba radi.
role-of-other-unit = Uloga „{ $key }“ dodeljuje se samo za jedinicu „{ $unit }“ i njene podređene.
unit-outside-scope = Ovo izlazi iz dela firme čijim jedinicama upravljate.
unit-key-fixed = Novi ključ bi ovlašćenja jedinice usmerio na druge podatke. Zatražite izmenu od administratora grupe.
unit-carries-more = Time bi se zaustavila ili vratila ovlašćenja koja vi ne možete da dodelite, ili vaša sopstvena.
key-cannot-pass-on = Servisni ključ nema dozvolu potrebnu za ovu dodelu.
delegation-has-source-facts = Delegirano ovlašćenje ima svojstva i oznake ovlašćenja iz kog potiče.
bad-attribute = Vrednost svojstva „{ $name }“ mora biti jedan red teksta, broj, true ili false, ili liste i objekti od njih do dubine { $max }.
bad-attribute-name = „{ $name }“ nije ispravan naziv: upišite od 1 do 64 znaka, bez dvotačke.
bad-named-line = Red „{ $line }“ upišite kao naziv, dvotačku i vrednost.
