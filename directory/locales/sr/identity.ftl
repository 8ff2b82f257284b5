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
password-rules-special = Lozinka mora imati najmanje 8 znakova, među kojima veliko slovo, malo slovo, cifru i specijalni znak kao što je ! ili #.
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
