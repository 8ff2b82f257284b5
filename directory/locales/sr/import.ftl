## Import

empty-batch = Nema naloga za kreiranje.
invalid-batch = Broj redova sa greškom: { $count }. Ništa nije kreirano.
verbatim = { $text }
batch-too-large = Broj naloga u paketu je { $count }, a najveći dozvoljeni je { $max } (bulk.batch_size).
batch-timeout = Paket nije obrađen za { $seconds } s (bulk.timeout_seconds). Ništa nije kreirano.
same-as-position = Vrednost „{ $value }“ već stoji na poziciji #{ $position }.
file-line = red { $line }
unknown-column = Kolona „{ $name }“ nije poznata i zanemarena je.
stray-cell = Red ima vrednost izvan kolona zaglavlja. Vrednost koja sadrži separator mora biti pod navodnicima.
not-a-whole-number = „{ $value }“ nije ceo broj. Više brojeva razdvojte znakom ; ili razmakom.
comma-may-be-decimal = „{ $value }“ može biti decimalni broj koji je izgubio nule na kraju. Grupe odvojte razmakom.
bad-profiles = Profile navedite kao {"{"}"101": 3, "102": 5{"}"}: broj firme, pa profil u njoj.
unknown-encoding = Ovo nije kodiranje kao što je utf-8, windows-1250 ili windows-1251.
ambiguous-encoding = Kodiranje datoteke ne može da se utvrdi iz teksta. Sačuvajte je kao CSV UTF-8 ili xlsx, ili navedite kodiranje (windows-1250 za latinicu, windows-1251 za ćirilicu).
file-not-text = Datoteka nije ni tekst u poznatom kodiranju ni xlsx radna sveska.
old-workbook = Ovo je stara .xls radna sveska ili je zaštićena lozinkom. Sačuvajte je kao xlsx ili CSV, bez lozinke.
broken-workbook = Datoteka nije xlsx radna sveska ili je oštećena.
several-sheets = Nalozi se nalaze na više listova: { $names }. Ostavite samo jedan.
too-many-sheets = Radna sveska ima više od { $max } listova. Ostavite samo onaj sa nalozima.
too-many-cells = Datoteka ima više od { $max } popunjenih ćelija.
error-cell = Ćelija u redu { $line } sadrži grešku formule.
unclosed-quote = Navodnik otvoren u redu { $line } nije zatvoren.
no-header = Datoteka nema zaglavlje sa kolonama Email, Username i GroupId.
missing-columns = U zaglavlju nedostaje: { $names }.
repeated-column = Kolona { $name } se pojavljuje dva puta.
