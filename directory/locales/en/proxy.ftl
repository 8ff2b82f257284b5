## The proxy

headers-too-large = The request's headers are larger than { $max } bytes (http.header_bytes).
read-body-too-large = The rule of this route reads the body, which may then have at most { $max } bytes.
unreadable-request = The request is malformed, or did not arrive whole.
origin-not-allowed = The request comes from an origin that is neither the gateway's own nor in cors.origins.
firm-not-selected = Choose a firm first.
firm-mismatch = You are now working in firm { $firm }, and this page expects another. Reload it.
firm-mismatch-host = This address belongs to another firm than the token does.
firm-has-own-host = This firm is now at { $url }. Open it there.
sign-in-host-only = This is not done on a firm's own host. Use { $url }.
hand-over-failed = Your sign-in could not be carried to this firm's address. Allow cookies for it, and try again.
firm-busy = The firm's service already has { $max } requests in flight (upstream.max_in_flight, or the firm's maxInFlight). Try again shortly.
upstream-unavailable = The firm's service cannot be reached. Nothing was sent to it.
upstream-connect-timeout = The firm's service accepted no connection within { $ms } ms (upstream.connect_timeout_seconds, or the firm's connectTimeoutMs). Nothing was sent to it.
upstream-failed = The firm's service broke off without a valid answer. It may have carried out the request.
upstream-timeout = The firm's service did not answer within { $ms } ms (upstream.response_timeout_seconds, or the firm's responseTimeoutMs). It may have carried out the request.
