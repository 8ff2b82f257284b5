## Second factors

second-factor-required = Ovaj nalog ima drugi faktor. Pošaljite i njegov kod.
second-factor-setup-required = Vašem nalogu je potreban drugi faktor. Prvo ga podesite.
step-up-required = Potvrdite drugim faktorom da ste to vi, pa pokušajte ponovo.
step-up-not-for-keys = Ova ruta traži drugi faktor osobe, pa je servisni ključ ne može koristiti.
invalid-code = Kod je pogrešan ili je već iskorišćen. Ako ste ga upravo upotrebili, sačekajte sledeći.
invalid-passkey = Taj pristupni ključ nije prihvaćen. Možda je uklonjen sa naloga.
sign-in-expired = Ovaj korak je trajao predugo, već je obavljen ili je započet u drugom pregledaču. Počnite ponovo.
enrolment-not-begun = U ovoj sesiji nije započeto podešavanje aplikacije, ili je trajalo predugo. Počnite ponovo.
enrolment-code-wrong = To nije kod koji bi aplikacija sada trebalo da prikazuje. Proverite da li je sat na telefonu tačan.
passkey-not-added = Pristupni ključ nije dodat. Mora da traži PIN, otisak prsta ili lice, i da ovde još nije korišćen.
passkeys-unavailable = Pristupni ključevi ne rade na ovoj adresi.
too-many-factors = Nalog može imati najviše { $max } drugih faktora. Prvo uklonite neki.

## What a session reaches

provider-session = Prijavili ste se preko kompanije. Da biste promenili način prijave na nalog, prijavite se njegovom lozinkom.
firm-outside-provider = Prijava preko kompanije otvara samo njene firme. Za ostale se prijavite lozinkom.
firm-needs-provider = Nemate pristup ovoj firmi, ili se ona otvara samo kada se prijavite preko kompanije.
