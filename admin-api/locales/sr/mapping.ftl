## Mapping

mapping-accounts = Nalozi bez korisnika u firmi
mapping-all-done = Svi nalozi su povezani.
mapping-apply = Poveži pronađene ({ $count })
mapping-automatic = Automatski
mapping-automatic-lead = Ovo je pregled. Nalozi se uparuju po e-pošti, a zatim po korisničkom imenu bez prefiksa. Gde odgovaraju dva korisnika, ne bira se nijedan.
mapping-clear-hint = Obrišite vrednost da biste raskinuli vezu.
mapping-firm-user = Korisnik u firmi
mapping-firm-users = Korisnici firme bez naloga
mapping-korid = Broj korisnika u firmi (korid)
mapping-korid-hint = Broj korisnika u bazi same firme.
mapping-lead = Izaberite nalog i istu osobu u bazi firme. Dok nalog nije povezan, nijedan zapis u firmi se ne vodi kao njegov.
mapping-mapped = Povezani
mapping-matched-by = Upareno po
mapping-no-database = Čitanje korisnika ove firme nije podešeno, pa brojeve unesite ručno.
mapping-no-role = Bez uloge
mapping-none = Još niko nije povezan.
mapping-of = { $name } u firmi { $firm }
mapping-pair = Poveži
mapping-profile = Broj profila
mapping-profile-hint = Tabela profila firme ga pretvara u ulogu.
mapping-profile-kept = Nije obavezno. Ako ostane prazno, nalog zadržava svoj profil.
mapping-profiles = Profili
mapping-profiles-lead = Svako ko ima profil dobija njegovu ulogu u celoj firmi. Izaberite „Bez uloge“ da uklonite red; posle čuvanja dobijate nove prazne redove.
mapping-several = Više odjednom
mapping-several-lead = Upišite broj (korid) svake osobe u bazi firme, a ostala polja ostavite prazna. Povezuju se svi ili niko. Prikazuje se najviše { $max } naloga; ostale potražite pretragom.
mapping-several-none = Nije pronađen nijedan nepovezan nalog.
mapping-title = Povezivanje
mapping-unmapped = Nije povezan
mapping-unmapped-title = Nepovezani

match--matched = Biće povezan
match--ambiguous = Odgovara više njih
match--taken = Povezan sa drugim nalogom
match--unmatched = Nije pronađen

matched-by--email = E-pošti
matched-by--username = Korisničkom imenu
