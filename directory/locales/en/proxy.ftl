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
public-paths-busy = The firm's public paths have { $max } requests under way. Try again shortly.
bad-request-head = The request line or a header is not valid HTTP.
path-ambiguous = A service could read this path in ways that fall under different rules.
preserve-host-needs-public-url = The firm's public name comes from the setting public_url, which is not set.
bad-health-path = Give a path such as /actuator/health.
public-archive = The archive is never public.
bad-header-name = A header's name has up to 64 letters a–z, digits, - and _, and starts with a letter.
header-name-taken = HTTP or the gateway itself uses the header “{ $name }”.
bad-identity-header = Write “{ $line }” as a header's name, a colon, and one of username, id, email and korid.
bad-public-path = Write “{ $line }” as a method and a path, such as GET /manifest.json.
