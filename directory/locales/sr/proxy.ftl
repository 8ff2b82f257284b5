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
public-paths-busy = Na javnim putanjama firme već je u toku { $max } zahteva. Pokušajte ponovo za koji trenutak.
bad-request-head = Prva linija zahteva ili neko zaglavlje nije ispravan HTTP.
path-ambiguous = Servis bi ovu putanju mogao da protumači na načine koji potpadaju pod različita pravila.
preserve-host-needs-public-url = Javni naziv firme dolazi iz podešavanja public_url, koje nije zadato.
bad-health-path = Unesite putanju, na primer /actuator/health.
public-archive = Arhiva nikada nije javna.
bad-header-name = Naziv zaglavlja ima do 64 slova a–z, cifre, - i _, a počinje slovom.
header-name-taken = Zaglavlje „{ $name }“ koristi sam HTTP ili gateway.
bad-identity-header = Napišite „{ $line }“ kao naziv zaglavlja, dve tačke i jedno od: username, id, email, korid.
bad-public-path = Napišite „{ $line }“ kao metod i putanju, na primer GET /manifest.json.
