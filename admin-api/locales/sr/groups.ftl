## Groups

groups-about-all = Ovu grupu održava sistem. Služi samo za pregled i nikome ne daje pristup firmi.
groups-active-hint = Neaktivna grupa svojim članovima ne daje pristup firmama.
groups-add-firms = Dodaj firme
groups-add-firms-to = Dodavanje firmi: { $name }
groups-add-members = Dodaj članove
groups-add-members-to = Dodavanje članova: { $name }
groups-also-to = Dodaj ih i u grupe
groups-group = Grupa
groups-inactive-note = Grupa nije aktivna, pa nikome ne daje pristup.
groups-lead = Članovi grupe mogu da rade u njenim firmama.
groups-members = Članovi
groups-new = Nova grupa
groups-no-firms = Grupa još nema nijednu firmu.
groups-no-members = Grupa još nema članova.
groups-none = Još nema grupa.
groups-number = Broj
groups-numbered = Grupa broj { $number }
groups-prefix = Prefiks korisničkog imena
groups-prefix-hint = Od 2 do 20 malih slova ili cifara. Nova korisnička imena počinju njime i tačkom.
groups-prefixed = prefiks { $prefix }
groups-put-back = Vrati uklonjene
groups-put-back-hint = Ove naloge ste uklonili iz njihove poslednje grupe. Vraćaju im se uloge i povezivanje koje su imali u firmama ove grupe.
groups-remove-firm-question = Ukloniti firmu { $name } iz grupe { $group }?
    Ko joj pristupa samo preko ove grupe odmah gubi pristup.
groups-remove-firm-from-all-question = Ukloniti { $name } iz grupe ALL?
    Niko time ne gubi pristup.
groups-remove-member-question = Ukloniti nalog { $name } iz grupe { $group }?
    Odmah gubi pristup njenim firmama, osim onima do kojih vodi druga grupa.
groups-search = Naziv ili prefiks
groups-title = Grupe
