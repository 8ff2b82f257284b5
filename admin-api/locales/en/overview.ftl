## Overview

home-changes = Latest changes
home-all-well = Nobody is locked out or without a role, no grant ends soon, and no leaver holds anything.
home-down = Firms whose service does not answer: { $count }
home-first-steps = To get started, apply a catalogue and create a firm. The firm's page leads you on from there.
home-locked = Locked accounts
home-locked-since = Locked since
home-own-firms = My firms
home-own-firms-lead = Open a firm to see your grants there, or to delegate one to a colleague.
home-refused = Refusals in 24 hours
home-shared-origin = Accounts with several firms at one web address: { $count }. A tab that such a person left open in one firm can save into another. Give each firm its own host with the setting firm_hosts.
home-title = Overview
