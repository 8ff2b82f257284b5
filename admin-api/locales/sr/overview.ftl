## Overview

home-changes = Poslednje izmene
home-all-well = Niko nije zaključan ni bez uloge, nijedno ovlašćenje ne ističe uskoro i nijedan bivši korisnik nije zadržao prava.
home-down = Broj firmi čiji servis ne odgovara: { $count }
home-first-steps = Za početak primenite katalog i kreirajte firmu. Njena strana vas vodi dalje.
home-locked = Zaključani nalozi
home-locked-since = Zaključan od
home-own-firms = Moje firme
home-own-firms-lead = Otvorite firmu da vidite svoja ovlašćenja u njoj ili da neko od njih delegirate kolegi.
home-refused = Odbijeno za 24 sata
home-shared-origin = Broj naloga sa više firmi na istoj veb adresi: { $count }. Kartica koju takav korisnik ostavi otvorenu u jednoj firmi može da sačuva podatke u drugoj. Dajte svakoj firmi njen host podešavanjem firm_hosts.
home-title = Pregled
