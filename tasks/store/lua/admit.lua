-- Whether a job would be taken, asked before the trouble of reading or storing a large one.
local verdict, id = refusal(applicant(), 0)
return {verdict or 'accepted', id or '', 0}
