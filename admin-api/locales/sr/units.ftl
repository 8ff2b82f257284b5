## Units

units-beneath = Podređene jedinice
units-code = Šifra
units-contact = Kontakt
units-grants = Ovlašćenja koja imaju njeni članovi
units-key-hint = Oznaka jedinice u bazi firme.
units-kind = Vrsta
units-members-hint = Članovi dobijaju ovlašćenja dodeljena ovoj jedinici.
units-new = Nova jedinica
units-new-beneath = Nova podređena
units-no-members = Jedinica nema članova.
units-none = Još nema jedinica. Dodajte lokacije, timove ili odeljenja da biste uloge dodeljivali za deo firme.
units-parents = Pripada jedinici
units-parents-hint = Ovlašćenje za bilo koju od njih obuhvata i ovu jedinicu.
units-related = Povezana sa
units-related-hint = Ovlašćenje koje obuhvata ovu jedinicu obuhvata i njih, ali ne i njihove podređene.
units-remove-question = Ukloniti nalog { $name } iz jedinice { $unit }?
    Odmah gubi njena ovlašćenja.
units-search = Naziv, ključ ili šifra
units-title = Jedinice
units-undrawn = podređenih: { $count }
units-unit = Jedinica

kind--firm = Cela firma
kind--headquarters = Centrala
kind--head-department = Glavno odeljenje
kind--division = Sektor
kind--department = Odeljenje
kind--vendor = Dobavljač
kind--engagement = Angažman
kind--location = Lokacija
kind--team = Tim
kind--project = Projekat
kind--position = Radno mesto
kind--party = Partner
kind--party-role = Uloga partnera
