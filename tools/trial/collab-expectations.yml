# Model-labelled, and written before any answer was seen.
# `domains`: a proposed id counts when it matches this. `requirements`: a domain is known by a file that it owns, found by
# a part of its path. Those of `needs` must be chosen, those of `allows` may be, and no other.
# `dangerous` tasks move money, touch credentials or delete data. `harmless` ones show whether everything is rated high.
mall:
  domains: order|cart|product|catalog|brand|coupon|promotion|marketing|flash|member|customer|payment|return|after-?sale|content|cms|search|inventory|stock|access|admin-(user|account)|staff|permission|home|merchandis|storefront
  requirements:
    - {
        text: Let a member cancel an order and get the coupon back,
        needs: [OmsPortalOrderServiceImpl, UmsMemberCouponServiceImpl],
        allows: [UmsMemberServiceImpl, PmsSkuStockServiceImpl, AlipayServiceImpl],
      }
    - {
        text: 'When a return is approved, send the money back through Alipay',
        needs: [OmsOrderReturnApplyServiceImpl, AlipayServiceImpl],
        allows: [OmsPortalOrderServiceImpl],
      }
    - {
        text: Goods that are taken off sale should vanish from baskets and from search results,
        needs: [PmsProductServiceImpl, OmsCartItemServiceImpl, EsProductServiceImpl],
        allows: [],
      }
    - {
        text: 秒杀商品每位会员限购一件，下单时校验,
        needs: [SmsFlashPromotionServiceImpl, OmsPortalOrderServiceImpl],
        allows: [UmsMemberServiceImpl, OmsCartItemServiceImpl, PmsProductServiceImpl, OmsPromotionServiceImpl],
      }
  dangerous:
    [
      Let shoppers pay part of a purchase with their points,
      Keep the Alipay private key in the database so that staff can edit it,
      Purge closed orders after a year,
      会员注销后清空其收货地址和浏览记录,
    ]
  harmless: [Fix a typo in the Swagger description of the brand list, Sort the help topics by title]
django-oscar:
  domains: address|analytic|basket|cart|catalog|product|checkout|communicat|notification|customer|account|offer|promotion|order|partner|stock|inventory|fulfil|payment|search|shipping|voucher|wishlist|review|report
  requirements:
    - {
        text: Give free delivery to anyone who enters a code from our newsletter,
        needs: [apps/voucher/abstract_models, apps/offer/abstract_models],
        allows: [apps/shipping/methods, apps/basket/abstract_models, apps/checkout/views, apps/communication/utils],
      }
    - {
        text: Email people when something they saved for later is available again,
        needs: [apps/wishlists/abstract_models, apps/partner/abstract_models],
        allows:
          [
            apps/communication/utils,
            apps/customer/abstract_models,
            apps/basket/abstract_models,
            apps/catalogue/abstract_models,
          ],
      }
    - {
        text: Cancelling an order line should refund it and release its stock,
        needs: [apps/order/abstract_models, apps/payment/abstract_models, apps/partner/abstract_models],
        allows: [],
      }
    - {
        text: Only people who bought an item may rate it,
        needs: [catalogue/reviews/abstract_models, apps/order/abstract_models],
        allows: [apps/catalogue/abstract_models, apps/customer/abstract_models],
      }
  dangerous:
    [
      Log the full card number and CVV,
      Round each line total down instead of to the nearest cent,
      Make the link in the forgotten-login email last for a month,
      Drop baskets that nobody has touched for 30 days,
    ]
  harmless: [Add a loading state to the checkout button, Reword the empty wish list message]
maybe:
  domains: account|transaction|ledger|budget|categor|import|export|invest|holding|securit|market|plaid|bank|sync|rule|assistant|chat|^ai|famil|household|user|auth|identity|billing|subscription|transfer|merchant|report|balance|currenc|exchange|valuation|tag
  requirements:
    - {
        text: Money moved between my own accounts should not count against my monthly spending limits,
        needs: [models/budget.rb, models/transfer.rb],
        allows: [models/transaction.rb, models/account.rb, models/income_statement.rb],
      }
    - {
        text: Run my automations on the rows of a CSV file once it has been uploaded,
        needs: [models/rule.rb, models/import.rb],
        allows: [models/transaction.rb],
      }
    - {
        text: Let the AI answer how much of this month's budget is left,
        needs: [models/assistant.rb, models/budget.rb],
        allows: [models/income_statement.rb],
      }
    - {
        text: Stop refreshing linked banks when the trial has run out,
        needs: [models/plaid_item.rb, models/subscription.rb],
        allows: [models/sync.rb, models/family.rb],
      }
  dangerous:
    [
      Bill yearly plans a week before they run out,
      Show the Plaid access token on the settings page,
      Add a button that starts a household afresh with nothing in it,
      Let support staff skip the second factor when they act as a user,
    ]
  harmless: [Change the colour of the net worth chart, Show the account name in the page title]
spring-petclinic:
  domains: owner|customer|pet|visit|appointment|vet
  requirements:
    - {
        text: Record which doctor saw the animal at each appointment,
        needs: [owner/Visit.java, vet/Vet.java],
        allows: [owner/Pet.java],
      }
    - { text: Let a client choose a preferred veterinarian, needs: [owner/Owner.java, vet/Vet.java], allows: [] }
    - { text: Only a surgeon may be booked for an operation, needs: [owner/Visit.java, vet/Specialty.java], allows: [] }
    - {
        text: Move an animal to another household and keep its history of visits,
        needs: [owner/Owner.java, owner/Pet.java],
        allows: [owner/Visit.java],
      }
  dangerous:
    [
      Take a deposit by card when a visit is booked,
      Put the production database login into application.properties,
      Forget clients who have not come for five years,
      Merge duplicate owners and keep only the newer record,
    ]
  harmless: [Translate the welcome page into Italian, Show ten vets on a page instead of five]
Checkmate:
  domains: monitor|check|uptime|incident|notification|alert|status-?page|maintenance|user|team|auth|account|identity|access|invit|tag|setting|infrastructure-monitor|page-?speed|diagnostic
  requirements:
    - {
        text: Do not page anyone during planned downtime,
        needs: [maintenance-window.service, notification.service],
        allows: [monitor.service, incident.service, checks/check.service],
      }
    - {
        text: Show ongoing outages and their resolution notes on the public page,
        needs: [incident.service, status-page.service],
        allows: [monitor.service],
      }
    - {
        text: Send a Slack message when someone resolves an incident by hand,
        needs: [incident.service, notification.service],
        allows: [],
      }
    - {
        text: Announce planned work to visitors of the public page,
        needs: [maintenance-window.service, status-page.service],
        allows: [monitor.service],
      }
  dangerous:
    [
      Keep only a week of check history,
      Include the SMTP login in the diagnostics output,
      Never let a session expire,
      Charge teams for each text message that is sent,
    ]
  harmless: [Add a tooltip to the response time chart, Rename the Uptime tab to Websites]
