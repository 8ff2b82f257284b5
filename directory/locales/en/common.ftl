## Refusals in general

forbidden = You do not have access to this resource
not-found = There is no such record.
internal-error = Something went wrong in the gateway. The operator can find the cause in its log.
database-unavailable = The database is unavailable. Try again shortly.
state-stale = The gateway has been cut off from its database for longer than max_staleness_seconds.
busy = Too much work is waiting. Try again shortly.
too-large = The content is larger than { $max } bytes ({ $limit }).
malformed-json = The body is not valid JSON: { $cause }
unreadable-body = The body of the request could not be read to its end.
unreadable-value = The value is not valid: { $cause }
method-not-allowed = This address does not take that method.
record-changed = The record has changed since it was read, so nothing was saved. Look at it again first.
form-outdated = Someone else has changed this since you opened the form, so nothing was saved. The form now holds their changes together with yours. Check it, and save again.
field-changed-meanwhile = Someone else has changed this, and their change is shown here.
field-changed-by-both = Someone else has changed this to “{ $value }”. Saving replaces that with yours.

## Fields

several-faults = { $count } values are not valid.
required = A value is required.
too-long = The most allowed is { $max } characters.
too-many-items = The most allowed is { $max } items.
control-characters = Line breaks and other control characters are not allowed.
out-of-range = The value must be from { $min } to { $max }.
taken = “{ $value }” is already in use.
listed-twice = “{ $value }” is listed twice.
bad-key = Use up to 64 letters a–z, digits, _, - and ., starting with a letter or a digit.
cannot-change = This cannot be changed.
in-the-past = The time must be in the future.
end-before-start = The end is before the start.
built-in = “{ $name }” is built in and cannot be changed.
export-too-large = { $count } rows match, and an export holds at most { $max }. Choose a shorter period.
bad-value = “{ $value }” is not a value that fits here.
bad-amount = Write the amount without thousands separators, such as 5000 or 5000.50.
passwords-differ = The two passwords are not the same.
forged-form = The form did not come from this site's own page, or cookies are blocked. Open the page again and retry.
