## Saving a provider

group-has-provider = Grupa ima prijavu preko kompanije. Prvo je uklonite.
provider-bad-domain = „{ $value }“ nije domen kao što je example.com.
provider-bad-issuer = Izdavalac mora biti adresa koja počinje sa https://, bez upita i bez lozinke.
provider-issuer-differs = Provajder sebe naziva { $issuer }. Izdavalac mora biti upravo to.
provider-issuer-template = Ova adresa važi za sve zakupce. Upotrebite izdavaoca samog klijenta, sa ID-jem zakupca umesto „common“ ili „organizations“.
provider-lacks = U provajderovom dokumentu sa podešavanjima nema upotrebljivog: { $what }.
provider-needs-console-url = Provajder ne može da vas vrati na ovu adresu. Otvorite konzolu na hostu za prijavu, ili neka operater podesi console_url.
provider-needs-public-url = Za prijavu preko kompanije potrebno je podešavanje public_url, adresa na koju se korisnici vraćaju.
provider-no-document = Na adresi { $url } nema OpenID Connect dokumenta.
provider-no-keys = Provajder ne objavljuje nijedan RS256 ili ES256 ključ za potpisivanje.
provider-secret-again = Uz novog izdavaoca ili klijenta potrebna je i njegova tajna.
provider-unreachable = Provajder nije dostupan: { $cause }.

## Signing in through one

account-not-linked = Kompanija vas poznaje, ali to nije povezano ni sa jednim nalogom ovde. Ako imate nalog, prijavite se lozinkom i povežite ga u delu „Moj nalog“. Inače se obratite administratoru.
address-not-allowed = Vaša adresa e-pošte ne pripada ovoj kompaniji.
address-not-verified = Servis za prijavu vaše kompanije nije potvrdio vašu adresu e-pošte. Obratite se onome ko ga održava.
identity-taken = Taj kompanijski nalog je već povezan sa drugim nalogom ovde.
no-provider-for-address = Nijedna kompanija se ovde ne prijavljuje takvim adresama. Proverite adresu ili se prijavite lozinkom.
provider-declined = Servis za prijavu vaše kompanije vas nije prijavio ({ $code }).
provider-no-second-factor = Servis za prijavu vaše kompanije nije potvrdio da ste upravo dali drugi faktor.
provider-not-allowed = Ovaj nalog ne može da se prijavi preko ove kompanije. Obratite se administratoru.
provider-private-account = To je privatni Google nalog. Izaberite onaj kojim upravlja vaša kompanija.
provider-secret-lost = Prijava preko vaše kompanije mora ovde ponovo da se podesi. Javite administratoru da nedostaje tajna klijenta.
provider-signature = Odgovor nema potpis servisa za prijavu vaše kompanije.
provider-token-unreadable = Odgovor servisa za prijavu vaše kompanije je nepotpun.
provider-unavailable = Servis za prijavu vaše kompanije ne odgovara. Pokušajte ponovo za nekoliko minuta, a ako potraje, javite onome ko ga održava.
provider-wrong-audience = Odgovor je namenjen drugoj aplikaciji.
provider-wrong-issuer = Odgovor je stigao od drugog servisa, a ne od servisa vaše kompanije.
provider-wrong-nonce = Odgovor pripada drugoj prijavi.
provider-wrong-time = Odgovor je zastareo, ili neki sat nije tačan.
