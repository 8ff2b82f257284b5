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
record-changed = Zapis je izmenjen nakon što je pročitan, pa ništa nije sačuvano. Prvo ga ponovo pogledajte.
form-outdated = Neko drugi je ovo izmenio otkako ste otvorili obrazac, pa ništa nije sačuvano. Obrazac sada sadrži i te izmene i vaše. Proverite ga i ponovo sačuvajte.
field-changed-meanwhile = Neko drugi je ovo izmenio i ovde je prikazana ta izmena.
field-changed-by-both = Neko drugi je ovo izmenio u „{ $value }“. Čuvanjem se to zamenjuje vašim unosom.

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
