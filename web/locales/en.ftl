## Words that many pages share. An id with `--` names a value, as `{family}--{value}`.

ui-active = Active
ui-inactive = Inactive
ui-add = Add
ui-added = Added by
ui-any = All
ui-back = Back
ui-built-in = Built in
ui-cancel = Cancel
ui-check-fields = Please correct the marked fields.
ui-continue = Continue
ui-copied = Copied
ui-copy = Copy
ui-create = Create
ui-created = Created
ui-delete = Delete
ui-delete-question = Delete “{ $name }”? This cannot be undone.
ui-description = Description
ui-details = Details
ui-edit = Edit
ui-editing = Edit { $name }
ui-export = Export
ui-from = From
ui-to = To
ui-key = Key
ui-name = Name
ui-next = Next
ui-previous = Previous
ui-next-number = Leave it empty for the next free number.
ui-no-choices = There is nothing to choose from.
ui-no-match = Nothing matches. Try other words or fewer filters.
ui-nothing = Nothing here yet.
ui-open = Open
ui-picker-hint = What you tick stays ticked while you search for more.
ui-range = { $first }–{ $last } of { $total }
ui-refresh = Update the form
ui-remove = Remove
ui-result = Result
ui-save = Save
ui-search = Search
ui-show-all = Show all
ui-show-more = Show more
ui-status = Status
ui-tick-all = Tick all that are listed
ui-time = Time
ui-unlisted = { $count } more. Search to find them.
ui-yes = Yes

frame-access = Access
frame-history = History
frame-people = People and firms
frame-menu = Menu
frame-skip = Skip to the content
frame-other-language = Srpski

done--activated = The version is now in force.
done--deleted = Deleted.
done--firm-created = The firm is created. Add it to a group so that people can reach it.
done--granted = The grant is given.
done--mapped = The mapping is saved.
done--password-changed = Your password is changed, and your other sessions have ended.
done--password-reset = Your new password is set. Sign in with it.
done--removed = Removed.
done--revoked = Revoked.
done--rolled-back = The policy is back as it was before.
done--saved = Saved.
done--session-ended = The session has ended.
done--sessions-ended = The account is signed out everywhere.
done--signed-out = You have signed out.
done--unlocked = The account is unlocked.
done--uploaded = The version is uploaded. Nothing changes until you activate it.

## Pages that cannot be shown

error-again = Try again
error-home = Go to the start page
error-forbidden = No access
error-forbidden-advice = Your account may not open this page in this firm. If you need it for your work, ask your administrator.
error-firm-unavailable = This firm is unavailable
error-firm-unavailable-advice = Try again in a few minutes. If you were saving something, check whether it was saved before you repeat it.
error-not-found = Not found
error-refused = That did not work
error-unavailable = Something went wrong

## Asking for access

asking-address = Address
asking-advice = Your account may not open this page in this firm. If you need it for your work, an administrator can find this refusal by its code.
asking-ask = Ask for access
asking-code = Refusal code
asking-declined = The request was declined ({ $time }).
asking-firm = Firm
asking-for-operator = Technical details
asking-granted = The request was granted ({ $time }). Try again what you were refused.
asking-list-lead = If the application has refused you something, here you can ask for access and see the answer.
asking-none = You have sent no request.
asking-none-refused = Nothing was refused to you in the last 24 hours.
asking-note = Note
asking-note-hint = Optional. Say what you were trying to do, and why.
asking-one = Access request
asking-open = The request was sent ({ $time }) and awaits an answer. You will see it here, and under “My account”.
asking-refused-lately = Refused lately
asking-reply = The reply: “{ $reply }”
asking-send = Send the request
asking-sent = Requests sent
asking-signed-in = Signed in as
asking-title = My access requests
asking-your-note = Your note

asked--open = Open
asked--granted = Granted
asked--declined = Declined

## Signing in, and one's own account

account-back = Back to work
account-console-lead = The console for managing people and their access.
account-name = Username or email
account-password = Password
account-sign-in = Sign in
account-sign-in-title = Sign in
account-sign-in-lead = One account for all of your firms.
account-sign-out = Sign out
account-sign-out-everywhere = This signs you out of all your firms in this browser.
account-sign-out-title = Sign out?
account-title = My account
account-unsaved = Your session had ended, so nothing was saved. Sign in, and you will be back at the form.
account-unsaved-retry = The form arrived without your session. Continue, and send it again.
account-unsaved-title = Nothing was saved
account-banner = Your session has ended, and nothing more can be saved until you sign in again.
account-banner-link = Sign in again

choose-current = Current
choose-close-tabs = Before you switch, close the tabs of the firm that you are leaving. What you save in them would go into the new firm.
choose-lead = You are signed in as { $name }. You can switch firm later without a password.
choose-none = Your account does not belong to any firm yet. Ask your administrator to add you.
choose-none-title = No firm yet
choose-not-member = Ask your administrator to add you, or choose one of your own firms.
choose-switch = Switch firm
choose-title = Choose a firm

forgot-again = Ask for a new link
forgot-back = Back to sign-in
forgot-expired-title = This link no longer works
forgot-lead = Enter your account's email address, and we will send you a link for setting a new password.
forgot-link = Forgot your password?
forgot-no-mail = Ask your administrator to reset your password. You will get a temporary one to sign in with.
forgot-send = Send the link
forgot-sent = If an account has this address, a link is on its way. It works once, for one hour.
forgot-sent-title = Check your mail
forgot-title = Forgotten password

password-change = Change password
password-change-lead = You will be signed out on your other devices.
password-choose = Choose a new password
password-current = Current password
password-forced-lead = Your password is temporary. Choose one of your own to go on.
password-new = New password
password-repeat = New password again
password-rules = At least 8 characters, with a capital letter, a small letter and a digit.
password-rules-special = At least 8 characters, with a capital letter, a small letter, a digit and a special character such as ! or #.
password-save = Save password
password-temporary = Temporary password

sessions-began = Signed in
sessions-current = This device
sessions-device = Device
sessions-end = End session
sessions-end-question = That device will be signed out at once.
sessions-title = Open sessions

users-username = Username
users-full-name = Name
users-email = Email
