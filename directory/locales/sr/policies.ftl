## Policies

unknown-version = Politika nema verziju { $version }.
nothing-to-roll-back = Politika nema ranije stanje na koje bi se vratila.
no-primary-policy = Firma { $firm } bi ostala bez aktivne primarne politike.
policy-rejected = Modul je odbijen: { $cause }
policy-failed = Politika pristupa nije uspela da odluči, pa zahtev nije prosleđen.
bad-page-token = Token strane ne pripada ovoj pretrazi.
